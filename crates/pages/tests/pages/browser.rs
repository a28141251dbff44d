//! Runs a script against a page in headless Chromium: `chromium` on the path, or the program in `TUPIK_CHROMIUM`.

use std::process::Command;
use std::{env, fs};

use pages::Contents;

const OFFLINE: [&str; 7] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

pub fn html(contents: &Contents) -> String {
    let mut page = Vec::new();
    pages::write_html(contents, &mut page).unwrap();
    String::from_utf8(page).unwrap()
}

/// With a script that runs these steps once the page has loaded. `scripts/driver.js` has what they may call.
pub fn driven(contents: &Contents, steps: &str) -> String {
    let driver = include_str!("scripts/driver.js");
    html(contents).replacen("<body>", &format!("<body><script>{driver}\ndrive(async () => {{ {steps} }});</script>"), 1)
}

/// Asserts that the steps ran to their end, and that no script had an error.
pub fn assert_passes(page: &str) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("report.html");
    fs::write(&file, page).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new(env::var_os("TUPIK_CHROMIUM").unwrap_or("chromium".into()))
        .args(OFFLINE)
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .args(["--window-size=1200,900", "--virtual-time-budget=20000", "--dump-dom"])
        .arg(&file)
        .output()
        .expect("these tests need Chromium");
    let dom = String::from_utf8_lossy(&output.stdout);
    let result = dom.split_once("data-result=\"").and_then(|(_, rest)| rest.split('"').next());
    assert_eq!(result, Some("passed"), "{}", String::from_utf8_lossy(&output.stderr));
}
