//! Opens a page in headless Chromium: `chromium` on the path, or the program in `TUPIK_CHROMIUM`.
//!
//! It is driven through its DevTools protocol on a pipe, so that keys, fingers and printing are the browser's own.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: [&str; 8] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

/// What a page is read on.
#[derive(Clone, Copy, PartialEq)]
pub enum Device {
    Desktop,
    /// A touch screen that is 390 pixels wide.
    Phone,
}

/// A browser with one page.
pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    /// Where scripts run: in the innermost frame.
    context: Value,
    is_loaded: bool,
    /// The address of all that the page has asked the network for.
    pub requests: Vec<String>,
    folder: TempDir,
}

impl Browser {
    /// Returns once the page has loaded.
    pub fn open(page: &str, device: Device) -> Self {
        let mut browser = Self::launch();
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Runtime", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let is_phone = device == Device::Phone;
        let width = if is_phone { 390 } else { 1200 };
        let screen = json!({"width": width, "height": 844, "deviceScaleFactor": 1, "mobile": is_phone});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.call("Emulation.setTouchEmulationEnabled", json!({"enabled": is_phone, "maxTouchPoints": 2}));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({"source": include_str!("scripts/driver.js")}));

        let file = browser.folder.path().join("report.html");
        fs::write(&file, page).unwrap();
        browser.is_loaded = false;
        browser.call("Page.navigate", json!({"url": format!("file://{}", file.display())}));
        while !browser.is_loaded {
            browser.receive();
        }
        browser
    }

    fn launch() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
        // The browser reads commands from descriptor 3, and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"])
            .arg(env::var_os("TUPIK_CHROMIUM").unwrap_or("chromium".into()))
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        Self { process, replies, session: None, context: Value::Null, is_loaded: false, requests: Vec::new(), folder }
    }

    /// Sends a command of the protocol, and waits for its result.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let mut command = json!({"id": 1, "method": method, "params": params});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{command}\0").expect("these tests need Chromium");
        loop {
            let mut message = self.receive();
            if message["id"] == 1 {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    /// The next message. What an event tells is noted.
    fn receive(&mut self) -> Value {
        let mut bytes = Vec::new();
        self.replies.read_until(0, &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "these tests need Chromium");
        let message: Value = serde_json::from_slice(&bytes).unwrap();
        let params = &message["params"];
        match message["method"].as_str() {
            Some("Page.loadEventFired") => self.is_loaded = true,
            Some("Runtime.executionContextCreated") => self.context = params["context"]["id"].clone(),
            Some("Network.requestWillBeSent") => {
                let address = params["request"]["url"].as_str().filter(|address| !address.starts_with("file:"));
                self.requests.extend(address.map(str::to_owned));
            }
            _ => {}
        }
        message
    }

    /// Runs these steps, and returns what they return. No script may have had an error.
    /// `scripts/driver.js` has what they may call.
    #[track_caller]
    pub fn run(&mut self, steps: &str) -> Value {
        let expression = format!("drive(async () => {{ {steps} }})");
        let params =
            json!({"expression": expression, "contextId": self.context, "awaitPromise": true, "returnByValue": true});
        let mut reply = self.call("Runtime.evaluate", params);
        if let Some(failure) = reply["exceptionDetails"]["exception"]["description"].as_str() {
            panic!("{failure}");
        }
        reply["result"]["value"].take()
    }

    /// Presses a key, named as in a keyboard event.
    pub fn press(&mut self, key: &str) {
        let (code, text) = match key {
            "Tab" => (9, ""),
            "Enter" => (13, "\r"),
            _ => (0, ""),
        };
        let event = |kind| json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
        self.call("Input.dispatchKeyEvent", event("keyDown"));
        self.call("Input.dispatchKeyEvent", event("keyUp"));
    }

    /// Puts fingers down at the first pixels, moves them through the others, and lifts them.
    pub fn touch<const FINGERS: usize>(&mut self, way: impl IntoIterator<Item = [[f64; 2]; FINGERS]>) {
        for (step, fingers) in way.into_iter().enumerate() {
            let points: Vec<_> = (0..).zip(fingers).map(|(id, [x, y])| json!({"id": id, "x": x, "y": y})).collect();
            let kind = if step == 0 { "touchStart" } else { "touchMove" };
            self.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": points}));
        }
        self.call("Input.dispatchTouchEvent", json!({"type": "touchEnd", "touchPoints": []}));
    }
}

/// The browser ends when its pipe is closed.
impl Drop for Browser {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
