import pickle

import numpy as np
import pytest
import trimesh
from conftest import SQUARE, SQUARE_FACES, assert_same, draw
from PIL import Image

import rasterlab as rl

UVS = (SQUARE[:, :2] + 1) / 2
NOISE = np.random.default_rng(1).integers(60, 200, size=(3, 8, 8, 3), dtype=np.uint8)
BUMPS = NOISE[0] | np.array([0, 0, 224], np.uint8)


def square(**material):
    return rl.Mesh(SQUARE, SQUARE_FACES, uvs=UVS, material=rl.Material(**material))


@pytest.fixture
def plate():
    """A trimesh with each of glTF's maps."""
    bumps, colours, numbers = (Image.fromarray(one) for one in (BUMPS, NOISE[1], NOISE[2]))
    material = trimesh.visual.material.PBRMaterial(
        baseColorTexture=colours,
        emissiveTexture=colours,
        emissiveFactor=[0.25, 0, 0.125],
        normalTexture=bumps,
        occlusionTexture=numbers,
        metallicRoughnessTexture=numbers,
        metallicFactor=0.75,
    )
    visual = trimesh.visual.TextureVisuals(UVS, material=material)
    return trimesh.Trimesh(SQUARE, SQUARE_FACES, process=False, visual=visual)


def test_a_trimeshs_maps_are_drawn_as_its_gltf_files_are(plate, tmp_path):
    plate.export(tmp_path / "plate.glb")
    found, expected = (draw(one).color for one in (plate, rl.load(tmp_path / "plate.glb")))
    np.testing.assert_allclose(found, expected, atol=1)


def test_pickles_keep_every_map(plate, tmp_path):
    plate.export(tmp_path / "plate.glb")
    for model in (rl.load(tmp_path / "plate.glb"), rl.Mesh.from_trimesh(plate)):
        assert_same(draw(pickle.loads(pickle.dumps(model))), draw(model))


def test_a_map_stands_in_for_its_number():
    mapped = square(maps={"roughness": np.full((2, 2), 102), "metallic": np.full((2, 2), 204)})
    plain = square(roughness=0.4, metallic=0.8)
    np.testing.assert_allclose(draw(mapped).color, draw(plain).color, atol=1)
    assert (draw(plain).color != draw(square()).color).any()
    veil = draw(square(maps={"opacity": np.full((2, 2), 64)}), background="transparent")
    assert veil.color[60, 80, 3] == 64


def test_a_picture_for_several_maps_is_kept_once():
    picture = NOISE[2]
    material = rl.Material(maps=dict.fromkeys(("occlusion", "roughness", "metallic"), picture))
    for one in (material, pickle.loads(pickle.dumps(material))):
        assert one.maps["occlusion"] is one.maps["roughness"] is one.maps["metallic"]


def test_an_environment_is_a_name_or_a_path(tmp_path):
    header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n"
    (sky := tmp_path / "sky.hdr").write_bytes(header + bytes([128, 64, 32, 130] * 8))
    mirror = square(diffuse=1, metallic=1, roughness=0)
    frame = draw(mirror, environment=sky, exposure=-2, light="direction=0,0,-1")
    np.testing.assert_allclose(frame.color[60, 80], (188, 137, 99, 255), atol=1)
    with pytest.warns(rl.RasterlabWarning, match="absent.hdr is left out"):
        frame = draw(mirror, environment=tmp_path / "absent.hdr")
    assert_same(frame, draw(mirror, environment="none"))


def test_wrong_materials_are_refused():
    with pytest.raises(ValueError, match="roughness must be a finite number from 0 to 1"):
        rl.Material(roughness=2)
    with pytest.raises(ValueError, match=r"maps cannot have 'bump'; choose from .*normal"):
        rl.Material(maps={"bump": BUMPS})
    with pytest.raises(ValueError, match="uvs must be given"):
        rl.Mesh(SQUARE, SQUARE_FACES, material=rl.Material(maps={"normal": BUMPS}))
