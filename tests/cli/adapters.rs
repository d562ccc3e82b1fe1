//! `rasterlab adapters --check`.

use crate::{folder, run_adjusted, run_without_adapter};

#[test]
fn the_check_holds_both_gpu_back_ends_against_cpu_and_writes_what_it_prints() {
    let folder = folder();
    let text = folder.run("adapters --check report.txt --adapter 0").text();
    assert_eq!(text.as_bytes(), folder.read("report.txt"));
    let adapter = &folder.run("adapters --json").json()["adapters"][0];
    assert!(text.contains(adapter["name"].as_str().unwrap()));
    for route in ["compute, 32-bit", "hardware"] {
        let passes = |line: &&str| line.contains(route) && line.ends_with(" ok");
        assert_eq!(text.lines().filter(passes).count(), 7, "{text}");
    }
}

#[test]
fn a_check_that_cannot_start_says_why_and_writes_nothing() {
    let (folder, line) = (folder(), "adapters --check report.txt");
    run_without_adapter(&folder, line).fails(1, "no GPU adapter");
    run_adjusted(&folder, line, |command| {
        command.env("RASTERLAB_TUNING", "fast")
    })
    .fails(2, "RASTERLAB_TUNING takes card");
    for (flags, code, words) in [
        ("--check square.obj", 2, ".txt"),
        ("--check no/report.txt", 1, "no folder"),
        ("--check report.txt --adapter 9", 1, "no adapter matches"),
        ("--adapter 0", 2, "--check"),
    ] {
        folder.run(&format!("adapters {flags}")).fails(code, words);
    }
    assert_eq!(folder.files(), ["square.obj"]);
}
