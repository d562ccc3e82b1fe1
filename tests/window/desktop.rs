//! The real window on an Xvfb display of its own: xdotool drives it, and the display's frame
//! buffer shows what a user would see.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::{Rgba, RgbaImage};

use crate::common::Folder;

/// Reached only by a test that is failing.
pub const PATIENCE: Duration = Duration::from_secs(120);
/// The size of the picture area, which makes the window about as small as it can be.
pub const SIZE: [u32; 2] = [400, 380];
/// The bar above the picture area, in points.
pub const TOOLBAR: u32 = 36;

/// Ends with the test, whether that passes or not.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Mesa's, so that a machine's card, which Xvfb cannot show, is never chosen.
pub const ADAPTER: &str = "llvmpipe";

pub struct Window {
    program: Process,
    _server: Process,
    display: String,
    id: String,
    density: u32,
    /// Holds the frame buffer and the program's output, away from the folder that it watches.
    records: Folder,
}

impl Window {
    /// Runs `rasterlab view` with these arguments, and waits for its first picture.
    pub fn view(folder: &Folder, arguments: &str) -> Self {
        let [width, height] = SIZE;
        let window = Self::open(
            folder,
            &format!("view --size {width}x{height} --aa none {arguments}"),
            1,
        );
        window.wait_for_title(" ms");
        window
    }

    /// Runs `rasterlab` on a screen with `density` pixels to a point, and waits for its window.
    pub fn open(folder: &Folder, arguments: &str, density: u32) -> Self {
        let records = Folder::new();
        let screen = format!("{}x{}x24", 1600 * density, 900 * density);
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-nocursor",
        ]);
        server
            .args(["-screen", "0", &screen, "-fbdir"])
            .arg(records.path(""));
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("Xvfb is missing; run scripts/setup"));
        let mut number = String::new();
        let mut announcement = BufReader::new(server.0.stdout.as_mut().unwrap());
        announcement.read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        let display = format!(":{}", number.trim());

        let mut program = folder.command(shlex::split(arguments).unwrap());
        program.env("DISPLAY", &display);
        program.env("WGPU_ADAPTER_NAME", ADAPTER);
        program.env("WINIT_X11_SCALE_FACTOR", density.to_string());
        program.stdout(File::create(records.path("stdout")).unwrap());
        program.stderr(File::create(records.path("stderr")).unwrap());
        let mut window = Self {
            program: Process(program.spawn().unwrap()),
            _server: server,
            display,
            id: String::new(),
            density,
            records,
        };
        let search = || window.xdotool("search --onlyvisible --name rasterlab");
        window.wait_until("the window opens", || !search().is_empty());
        window.id = search();
        // There is no window manager to hand out the focus.
        window.xdotool(&format!("windowfocus --sync {}", window.id));
        window
    }

    fn xdotool(&self, arguments: &str) -> String {
        let mut command = Command::new("xdotool");
        command
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display);
        let output = command
            .output()
            .expect("xdotool is missing; run scripts/setup");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// Presses keys, such as `g ctrl+c`, one after another.
    pub fn press(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    /// At a pixel of the screen.
    pub fn click(&self, [x, y]: [u32; 2]) {
        self.xdotool(&format!("mousemove {x} {y} click 1"));
    }

    pub fn drag(&self, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        self.xdotool(&format!(
            "mousemove {x} {y} mousedown 1 mousemove {to_x} {to_y} mouseup 1"
        ));
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        self.xdotool(&format!("windowsize {} {width} {height}", self.id));
    }

    /// Takes it off the screen and puts it back, as minimising does.
    pub fn hide_and_show(&self) {
        for step in ["windowunmap", "windowmap", "windowfocus"] {
            self.xdotool(&format!("{step} --sync {}", self.id));
        }
    }

    pub fn title(&self) -> String {
        self.xdotool(&format!("getwindowname {}", self.id))
    }

    /// What the program has written to `stdout` or `stderr`.
    pub fn output(&self, stream: &str) -> String {
        String::from_utf8_lossy(&self.records.read(stream)).into_owned()
    }

    /// The processor time that it has used, in the kernel's ticks.
    pub fn ticks(&self) -> u64 {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.program.0.id())).unwrap();
        let user_and_system = stat.split(' ').skip(13).take(2);
        user_and_system.map(|n| n.parse::<u64>().unwrap()).sum()
    }

    /// A part of the screen. Xvfb keeps it as an XWD file: a header, a palette, then BGRX rows.
    pub fn screen(&self, [left, top]: [u32; 2], [width, height]: [u32; 2]) -> RgbaImage {
        let file = self.records.read("Xvfb_screen0");
        let field = |k: usize| u32::from_be_bytes(file[4 * k..][..4].try_into().unwrap());
        let (start, row) = (field(0) + 12 * field(19), field(12));
        RgbaImage::from_fn(width, height, |x, y| {
            let bytes = &file[(start + (top + y) * row + (left + x) * 4) as usize..];
            Rgba([bytes[2], bytes[1], bytes[0], u8::MAX])
        })
    }

    /// The picture area, if it is this big.
    pub fn picture(&self, size: [u32; 2]) -> RgbaImage {
        self.screen([0, TOOLBAR * self.density], size)
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, mut is_so: impl FnMut() -> bool) {
        let start = Instant::now();
        while !is_so() {
            let stderr = self.output("stderr");
            assert!(!stderr.contains("panicked"), "{stderr}");
            assert!(start.elapsed() < PATIENCE, "waited until {what}:\n{stderr}");
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    #[track_caller]
    pub fn wait_for_title(&self, words: &str) {
        self.wait_until(&format!("the title has {words:?}"), || {
            self.title().contains(words)
        });
    }

    #[track_caller]
    pub fn wait_for_message(&self, words: &str) {
        let what = format!("it says {words:?}");
        self.wait_until(&what, || self.output("stderr").contains(words));
    }

    /// Until the picture area shows exactly this.
    #[track_caller]
    pub fn wait_for_picture(&self, expected: &RgbaImage) {
        let size = expected.dimensions().into();
        self.wait_until("the picture is right", || self.picture(size) == *expected);
    }

    /// Presses Ctrl+Q, and asserts that all ends well.
    #[track_caller]
    pub fn quit(mut self) {
        self.press("ctrl+q");
        let start = Instant::now();
        while self.program.0.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < PATIENCE, "it did not quit");
            std::thread::sleep(Duration::from_millis(50));
        }
        let status = self.program.0.wait().unwrap();
        assert!(status.success(), "{status}: {}", self.output("stderr"));
    }
}
