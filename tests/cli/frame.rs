//! What every command has: help, exit codes, pipes, interrupts and completions.

#[cfg(unix)]
#[cfg(unix)]
use crate::common::Outcome;
use crate::{folder, listing, run_adjusted};

#[test]
fn every_help_is_narrow_and_has_an_example() {
    let folder = folder();
    for command in listing::commands() {
        let help = folder.run(&format!("{command} --help")).text();
        let (_, examples) = help.split_once("\nExample").expect(&command);
        assert!(
            examples.contains(format!("rasterlab {command}").trim()),
            "{help}"
        );
        assert!(
            help.lines().all(|line| line.chars().count() <= 100),
            "{help}"
        );
    }
}

#[test]
fn a_mistyped_command_is_not_taken_for_a_model() {
    let folder = folder();
    folder.run("rendr square.obj").fails(2, "render");
    folder.run("--size 8x8 render").fails(2, "comes first");
    folder.run("knot").fails(2, "builtin:knot");
    folder.run("absent.obj").fails(1, "absent.obj");
    assert_eq!(folder.files(), ["square.obj"]);
}

/// Only under X11 and Wayland can a test take the display away.
#[cfg(all(unix, not(target_os = "macos")))]
#[test]
fn with_no_display_bare_rasterlab_writes_a_sheet() {
    for line in ["--size 64x36", "square.obj --size 64x36 --backend cpu"] {
        let folder = folder();
        let outcome = folder.run(line);
        assert!(outcome.text().contains("cpu"));
        assert!(outcome.stderr.contains("no display"), "{}", outcome.stderr);
        assert!(folder.picture("rasterlab-compare.png").width() > 500);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = folder();
    for line in [
        "--help",
        "completions bash",
        "render square.obj --size 8x8 -o -",
        "compare square.obj --size 8x8 --backend cpu -o sheet.png",
        "bench square.obj --size 8x8 --backend cpu --frames 1 --json",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = run_adjusted(&folder, line, |command| command.stdout(writer));
        outcome.succeeds();
        // The other tests may well keep the machine busy.
        let is_expected = |message: &str| message.contains("the machine was busy");
        assert!(outcome.stderr.lines().all(is_expected), "{outcome:?}");
    }
    assert!(folder.path("sheet.png").exists());

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let line = "render absent.obj -o a.png";
    run_adjusted(&folder, line, |command| command.stderr(writer)).fails(1, "");
}

#[test]
fn no_color_wins() {
    let folder = folder();
    let has_colour = |no_color: &str| {
        let outcome = run_adjusted(&folder, "--help", |command| {
            command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color)
        });
        outcome.text().contains('\x1b')
    };
    assert!(has_colour(""));
    assert!(!has_colour("1"));
}

#[test]
fn a_name_cannot_command_the_terminal() {
    let outcome = folder().run("render '\x1b[2Jabsent.obj' -o a.png");
    outcome.fails(1, "[2Jabsent.obj");
    assert!(!outcome.stderr.contains('\x1b'));
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_the_run_and_leaves_only_the_old_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use crate::common::{BINARY, Folder};

    const USUAL: &str = "--default-signal";
    // As under `nohup`, a hang-up that is ignored stays ignored.
    for (before, signals, number) in [
        (USUAL, "INT", 2),
        (USUAL, "TERM", 15),
        (USUAL, "HUP", 1),
        ("--ignore-signal=HUP", "HUP TERM", 15),
    ] {
        let folder = Folder::new();
        folder.write("a.gif", "old");
        let film = "animate builtin:cube --turntable --frames 100000 --size 200x200 -o a.gif";
        let mut shell = Command::new("env");
        shell.args([before, BINARY]).args(film.split(' '));
        let mut child = shell.current_dir(folder.path("")).spawn().unwrap();
        while folder.files().len() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let kill = format!(
            "for s in {signals}; do kill -$s {}; sleep 0.2; done",
            child.id()
        );
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );

        // Dying of the signal, unlike exiting, also stops a shell's loop.
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(folder.files(), ["a.gif"]);
        assert_eq!(folder.read("a.gif"), b"old");
    }
}

#[test]
fn every_shell_gets_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder().run(&format!("completions {shell}")).text();
        assert!(script.contains("depth-output"), "{shell}");
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_flags_and_values() {
    let folder = folder();
    folder.write("script", folder.run("completions bash").text());
    let complete = |words: &str| {
        let program = format!(
            r#"source "$0"; COMP_WORDS=(rasterlab {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _rasterlab rasterlab "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[@]}}""#
        );
        let mut bash = std::process::Command::new("bash");
        let output = bash
            .args(["-c", &program])
            .arg(folder.path("script"))
            .output();
        Outcome::from(output.unwrap()).text()
    };
    assert_eq!(complete("ren"), "render\n");
    assert_eq!(complete("render --vis"), "--visibility\n");
    assert_eq!(complete("render --shading g"), "gouraud\n");
}
