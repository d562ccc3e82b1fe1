"""A map-style data set that draws each sample when it is asked for, in forked workers.

`Views` is all that PyTorch needs: `DataLoader(Views(...), batch_size=32, num_workers=4)`. Here a
pool of forked processes does the same job, so that the example needs only NumPy.
"""

import argparse
import multiprocessing

import numpy as np
from numpy.typing import NDArray

import rasterlab as rl

Sample = dict[str, NDArray]


class Views:
    """Each model from random directions. A sample depends on its index alone."""

    def __init__(self, paths: list[str], length: int, side: int = 128) -> None:
        # Loaded once, before the fork: the workers share this memory.
        self.models = [rl.load(path) for path in paths]
        self.length, self.side = length, side

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> Sample:
        random = np.random.default_rng(range(self.length)[index])
        label = random.integers(len(self.models))
        low, high = self.models[label].bounds
        middle, direction = (low + high) / 2, random.normal(size=3)
        eye = middle + direction / np.linalg.norm(direction) * 1.3 * np.linalg.norm(high - low)
        frame = rl.render(
            self.models[label],
            rl.Camera.look_at(eye, middle, size=(self.side, self.side)),
            outputs=("color", "object"),
            background=random.integers(256, size=3),
            aa="msaa4",
            threads=1,  # The workers already keep the cores busy.
        )
        return {"image": frame.color[..., :3], "mask": frame.object >= 0, "label": np.array(label)}


def start_worker(inherited: Views) -> None:
    global views
    views = inherited


def fetch(index: int) -> Sample:
    return views[index]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=["builtin:knot", "builtin:vase"])
    parser.add_argument("--samples", type=int, default=256)
    parser.add_argument("--workers", type=int, default=2, help="0 for none")
    parser.add_argument("-o", "--output", default="views.npz")
    flags = parser.parse_args()

    data = Views(flags.models, flags.samples)
    # Drawing first also prepares that model for every worker.
    print("a sample:", {name: array.shape for name, array in data[0].items()})
    if flags.workers == 0:
        samples = [data[index] for index in range(len(data))]
    else:
        with multiprocessing.get_context("fork").Pool(flags.workers, start_worker, [data]) as pool:
            samples = pool.map(fetch, range(len(data)))
    np.savez(flags.output, **{name: np.stack([s[name] for s in samples]) for name in samples[0]})


if __name__ == "__main__":
    main()
