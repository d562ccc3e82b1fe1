//! Tint, Chromium's WGSL compiler, is stricter than naga: above all about barriers and derivatives
//! in control flow that is not uniform, which a software adapter forgives and a card does not.

#[path = "../../../../tests/common/chromium.rs"]
mod chromium;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use super::portability::shaders;

/// Logs a line for each of `shaders`, with its errors, and then one that says it has finished.
const SCRIPT: &str = r#"
    const say = text => console.log(`tint:${text.replaceAll("\n", " ")}:tint`);
    setTimeout(() => say("end: out of time"), 600_000);
    try {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        for (const code of shaders) {
            device.pushErrorScope("validation");
            const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
            await device.popErrorScope();
            const errors = messages.filter(message => message.type == "error");
            say(errors.map(one => `${one.message} in ${code.split("\n")[one.lineNum - 1]}`).join());
        }
        say("end");
    } catch (error) {
        say(`end: ${error}`);
    }
"#;

/// Each shader's errors.
fn compile(shaders: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let (page, list) = (folder.path().join("tint.html"), serde_json::json!(shaders));
    let html = format!("<script type=module>const shaders = {list};{SCRIPT}</script>");
    std::fs::write(&page, html).unwrap();
    let mut browser = Command::new(chromium::program())
        .args(["--headless", "--no-sandbox", "--enable-logging=stderr"])
        .args(["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"])
        // The page needs no network, so the browser gets none.
        .args(["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .args(["--disable-background-networking", "--disable-dev-shm-usage"])
        .arg(format!("--user-data-dir={}", folder.path().display()))
        .arg(page)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();

    let (mut answers, mut log, mut end) = (Vec::new(), String::new(), None);
    for line in BufReader::new(browser.stderr.take().unwrap()).lines() {
        let line = line.unwrap_or_default();
        let said = (line.split_once("\"tint:")).and_then(|(_, rest)| rest.rsplit_once(":tint"));
        match said {
            Some((text, _)) if text.starts_with("end") => {
                end = Some(text.to_owned());
                break;
            }
            Some((text, _)) => answers.push(text.to_owned()),
            None => log.extend([&line, "\n"]),
        }
    }
    browser.kill().unwrap();
    browser.wait().unwrap();
    assert_eq!(end.as_deref(), Some("end"), "{log}");
    answers
}

#[test]
fn tint_accepts_every_variant() {
    let divergent = "@compute @workgroup_size(2) fn main(@builtin(local_invocation_index) k: u32) {
        if k == 0 { workgroupBarrier(); } }";
    // WebGPU has no 64-bit integers.
    let portable = shaders().filter(|(tuning, ..)| !tuning.has_64_bit_atomics);
    let (names, mut texts): (Vec<_>, Vec<_>) = portable.map(|(_, name, text)| (name, text)).unzip();
    texts.push(divergent.into());

    let mut errors = compile(&texts);
    assert_eq!(errors.len(), texts.len());
    assert!(errors.pop().unwrap().contains("uniform control flow"));
    for (name, errors) in names.iter().zip(errors) {
        assert_eq!(errors, "", "{name}");
    }
}
