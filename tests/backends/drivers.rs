//! Some of these same tests again: on OpenGL, on a second Vulkan driver and under Vulkan's validation
//! layers. The last two take the shaders that a real card gets, which the other tests never run.

#[path = "../common/chromium.rs"]
mod chromium;

use std::process::Command;

/// Runs these of this program's tests, and returns what they print.
fn rerun(names: &[&str], adjust: impl FnOnce(&mut Command) -> &mut Command) -> String {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    tests.args(names).args(["--exact", "--test-threads=1"]);
    tests.env("WGPU_BACKEND", "vulkan");
    tests.env("RASTERLAB_TUNING", "card");
    let output = adjust(&mut tests).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let all_passed = format!("ok. {} passed", names.len());
    assert!(text.contains(&all_passed), "{text}");
    text
}

/// The shaders reach it as GLSL, which lays out structs by its own rules.
#[test]
#[cfg(target_os = "linux")]
fn opengl_agrees() {
    let tests = [
        "agreement::untextured_pixels_away_from_edges_agree_closely::compute",
        "agreement::untextured_pixels_away_from_edges_agree_closely::hardware",
    ];
    rerun(&tests, |tests| {
        tests.env("WGPU_BACKEND", "gl");
        tests
            .env_remove("WGPU_ADAPTER_NAME")
            .env_remove("RASTERLAB_TUNING")
    });
}

/// It has no 64-bit atomics, and unlike Mesa it runs a workgroup's invocations by turns. Its own
/// rasterizer has too few subpixel bits for `hardware` to agree.
#[test]
fn swiftshader_agrees() {
    let driver = chromium::program().with_file_name("vk_swiftshader_icd.json");
    let tests = [
        "agreement::compute_matches_the_reference",
        "agreement::untextured_pixels_away_from_edges_agree_closely::compute",
    ];
    rerun(&tests, |tests| {
        tests.env("WGPU_ADAPTER_NAME", "swiftshader");
        tests
            .env_remove("VK_DRIVER_FILES")
            .env("VK_ICD_FILENAMES", driver)
    });
}

#[test]
fn the_validation_layers_find_no_fault_of_ours() {
    let folder = tempfile::tempdir().unwrap();
    let settings = folder.path().join("vk_layer_settings.txt");
    let lines = "khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG\n\
        khronos_validation.report_flags = error,warn,info\n\
        khronos_validation.enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT\n";
    std::fs::write(&settings, lines).unwrap();
    let tests = [
        "agreement::compute_matches_the_reference",
        "agreement::hardware_matches_the_reference",
    ];
    let text = rerun(&tests, |tests| {
        tests.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation");
        tests.env("VK_LAYER_SETTINGS_PATH", settings)
    });
    assert!(
        text.contains("Khronos Validation Layer Active"),
        "install vulkan-validationlayers, as scripts/setup does"
    );
    // naga declares WGSL's `sample_mask` as one word, where Vulkan wants an array. No shader can mend that.
    const NAGAS_FAULT: &str = "VUID-SampleMask-SampleMask-04359";
    let is_complaint = |line: &&str| {
        (line.contains("Validation Error") || line.contains("Validation Warning"))
            && !line.contains(NAGAS_FAULT)
    };
    let complaints: Vec<_> = text.lines().filter(is_complaint).take(5).collect();
    assert!(complaints.is_empty(), "{complaints:#?}");
}
