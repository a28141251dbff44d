//! Certificates and checkpoints, with real processes.

mod common;

use std::fs;

use common::{EXAMPLE, hard_instance, solve_into_verify, solve_through_kills, tupik};
use serde_json::json;
use sha2::{Digest, Sha256};

/// The flags of the two ways to verify.
const MODES: [&[&str]; 2] = [&[], &["--plain"]];

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn with(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

#[test]
fn a_certificate_states_its_restrictions() {
    let proof = Folder::new();
    let proof = proof.path("proof");
    let solved =
        tupik(&["solve", "-", "--json", "--close", "2", "--max-sites", "1", "--certificate", &proof], EXAMPLE).json();
    let verified = tupik(&["verify", "-", "--json", "--certificate", &proof], EXAMPLE).json();
    assert_eq!(
        (&verified["status"], &verified["objective"], &solved["objective"]),
        (&json!("optimal"), &json!(30), &json!(30))
    );
    let summary = tupik(&["verify", "-", "--certificate", &proof], EXAMPLE).stdout;
    assert!(summary.contains("forced closed: 2; at most 1 site"), "{summary}");
    tupik(&["verify", "-", "--certificate", &proof, "--open", "4"], EXAMPLE)
        .assert_fails(1, &["rejected", "restrictions"]);
    tupik(&["verify", "-", "--certificate", &proof], EXAMPLE.replace("3 6 1", "3 5 1"))
        .assert_fails(1, &["another instance"]);
}

/// Each frees a site that is forced open, and trades the best plan for a set of sites without it.
#[test]
fn a_proof_that_frees_a_forced_site_is_rejected() {
    for name in ["forced-site", "region"] {
        let [instance, proof] = ["json", "certificate"].map(|kind| format!("tests/fixtures/false-{name}.{kind}"));
        for mode in MODES {
            let verified = tupik(&[&["verify", &instance, "--certificate", &proof], mode].concat(), "");
            verified.assert_fails(1, &["rejected", "forced open"]);
        }
    }
}

#[test]
fn a_proof_streams_from_solve_into_verify_wherever_the_solve_ends() {
    let folder = Folder::new();
    let instance = folder.with("hard.txt", hard_instance(120));
    let optimum = tupik(&["solve", &instance, "--json"], "").json()["objective"].clone();
    let proved = solve_into_verify(&[&instance], &["--threads", "3"]).json();
    assert_eq!((&proved["status"], &proved["lower_bound"]), (&json!("optimal"), &optimum));
    let stopped = solve_into_verify(&[&instance], &["--node-limit", "20"]).json();
    assert!(stopped["status"] == "bound" && stopped["lower_bound"].as_i64() < optimum.as_i64());
    assert_eq!(solve_into_verify(&[&instance], &["--max-sites", "0"]).json()["status"], "infeasible");
}

#[test]
fn twenty_kills_still_end_at_the_optimum_with_one_proof() {
    let folder = Folder::new();
    let (instance, proof) = (folder.with("hard.txt", hard_instance(150)), folder.path("proof"));
    let plain = tupik(&["solve", &instance, "--json"], "").json();
    let resumed = solve_through_kills(&instance, &["--certificate", &proof, "--check"], 20);
    let verified = tupik(&["verify", &instance, "--json", "--certificate", &proof], "").json();
    assert_eq!(resumed["checked"], true);
    for result in [resumed, verified] {
        assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &plain["objective"]));
    }
}

#[test]
fn ranks_are_certified() {
    let folder = Folder::new();
    let proof = folder.path("proof");
    let verify = ["verify", "-", "--certificate", &proof, "--threads", "2"];
    assert_eq!(tupik(&["solve", "-", "--certificate", &proof, "--top", "2"], EXAMPLE).code, 0);
    assert!(tupik(&verify, EXAMPLE).stdout.contains("2 of 2 proved; no other plan costs less than 28"));
    assert_eq!(tupik(&["solve", "-", "--certificate", &proof, "--top", "20"], EXAMPLE).code, 0);
    assert!(tupik(&verify, EXAMPLE).stdout.contains("15 of 15 proved; no other plan exists"));
    let verified = tupik(&[&verify[..], &["--json"]].concat(), EXAMPLE).json();
    assert_eq!((&verified["proved_ranks"], &verified["plans"][14]["objective"]), (&json!(15), &json!(34)));
}

#[test]
fn any_question_can_be_checked_as_it_goes() {
    let questions: [&[&str]; 3] =
        [&["--top", "3"], &["--objective", "center", "--max-sites", "2"], &["--unserved-cost", "3"]];
    for flags in questions {
        let solved = tupik(&[&["solve", "-", "--json", "--check"], flags].concat(), EXAMPLE).json();
        assert_eq!((&solved["status"], &solved["checked"]), (&json!("optimal"), &json!(true)));
    }
    assert_eq!(tupik(&["solve", "-", "--json"], EXAMPLE).json().get("checked"), None);
}

#[test]
fn a_check_does_not_take_the_word_of_a_checkpoint() {
    let (folder, instance) = (Folder::new(), hard_instance(100));
    let saved = folder.path("saved");
    let leg = |nodes| tupik(&["solve", "-", "--check", "--checkpoint", &saved, "--node-limit", nodes], &instance);
    assert!(leg("9").stdout.contains("checked"));
    // The search now believes that it is done.
    let text = fs::read_to_string(&saved).unwrap();
    let mut body: serde_json::Value = serde_json::from_str(text.split_once('\n').unwrap().1).unwrap();
    (body["prefixes"], body["leashes"], body["proof"]["names"]) = (json!([]), json!([]), json!([]));
    folder.with("saved", format!("tupik-checkpoint 2 {:x}\n{body}", Sha256::digest(body.to_string())));
    leg("9").assert_fails(1, &["the proof failed its check", "the bound that its steps prove"]);
}

#[test]
fn a_checkpoint_goes_on_only_with_its_own_certificate_and_both_are_left_alone() {
    let (folder, instance) = (Folder::new(), hard_instance(100));
    let (saved, proof, other) = (folder.path("saved"), folder.path("proof"), folder.with("other", "my notes"));
    let leg = |flags: &[&str]| {
        tupik(&[&["solve", "-", "--json", "--node-limit", "9", "--checkpoint", &saved], flags].concat(), &instance)
    };
    let bound = leg(&["--certificate", &proof]).json()["lower_bound"].clone();
    assert_eq!(tupik(&["verify", "-", "--json", "--certificate", &proof], &instance).json()["lower_bound"], bound);
    let contents = || [&saved, &proof, &other].map(|path| fs::read(path).unwrap());
    let before = contents();
    let mut flipped = before[1].clone();
    flipped[100] ^= 1;
    leg(&[]).assert_fails(2, &["made with --certificate alone"]);
    leg(&["--certificate", &proof, "--check"]).assert_fails(2, &["made with --certificate alone"]);
    leg(&["--certificate", &proof, "--top", "2"]).assert_fails(2, &["top"]);
    leg(&["--certificate", "-"]).assert_fails(2, &["must be a file"]);
    leg(&["--certificate", &other]).assert_fails(2, &["not the certificate of the checkpoint"]);
    leg(&["--certificate", &folder.with("flipped", flipped)]).assert_fails(2, &["damaged"]);
    leg(&["--certificate", &folder.path("none")]).assert_fails(2, &["is missing"]);
    let held = fs::File::open(&proof).unwrap();
    held.lock().unwrap();
    leg(&["--certificate", &proof]).assert_fails(2, &["another solve is writing"]);
    assert_eq!(contents(), before);

    fs::remove_file(&saved).unwrap();
    assert_eq!(leg(&[]).code, 0);
    leg(&["--certificate", &other]).assert_fails(2, &["made without a proof"]);
    assert_eq!(fs::read(&other).unwrap(), b"my notes");
}

#[test]
fn a_checkpoint_that_does_not_fit_is_refused_and_left_alone() {
    let (folder, instance) = (Folder::new(), hard_instance(100));
    let saved = folder.path("saved");
    assert_eq!(
        tupik(&["solve", "-", "--json", "--node-limit", "9", "--checkpoint", &saved], &instance).json()["nodes"],
        9
    );
    let good = fs::read_to_string(&saved).unwrap();
    let cases: [(&str, &[&str], String, &str); 8] = [
        (EXAMPLE, &[], good.clone(), "another instance"),
        (&instance, &["--open", "3"], good.clone(), "forced sites"),
        (&instance, &["--max-sites", "3"], good.clone(), "limits on the count"),
        (&instance, &["--top", "3"], good.clone(), "top"),
        (&instance, &[], good.replacen("--", "-0", 60), "damaged"),
        (&instance, &[], good[..good.len() / 2].to_owned(), "damaged"),
        (&instance, &[], good.replace("checkpoint 1", "checkpoint 4"), "version 4"),
        (&instance, &[], "my notes".to_owned(), "not a Tupik checkpoint"),
    ];
    for (instance, flags, content, cause) in cases {
        folder.with("saved", &content);
        tupik(&[&["solve", "-", "--checkpoint", &saved], flags].concat(), instance).assert_fails(2, &[cause]);
        assert_eq!(fs::read_to_string(&saved).unwrap(), content);
    }
}

/// A limit on the size of files makes writes fail as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_save_leaves_the_last_checkpoint_and_still_prints_the_plan() {
    let folder = Folder::new();
    let (instance, saved) = (folder.with("hard.txt", hard_instance(100)), folder.path("saved"));
    let arguments = ["solve", &instance, "--node-limit", "9", "--checkpoint", &saved];
    assert_eq!(tupik(&arguments, "").code, 0);
    let good = fs::read(&saved).unwrap();
    let script = ["-c", "trap '' XFSZ; ulimit -f 0; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_tupik")];
    let run = std::process::Command::new("sh").args(script).args(arguments).output().unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&run.stderr).contains("cannot write")
            && String::from_utf8_lossy(&run.stdout).contains("Total cost")
    );
    assert_eq!((fs::read(&saved).unwrap(), fs::read_dir(folder.0.path()).unwrap().count()), (good, 2));
}

/// These files stand for what users have stored, and must never be made again. HiGHS gives 1198 too.
#[test]
fn stored_files_of_version_1_still_open() {
    let (folder, instance) = (Folder::new(), "tests/fixtures/two-blocks.txt");
    for (instance, proof) in [(instance, "sparse-v1"), ("tests/fixtures/random.txt", "dense-v1")] {
        let proof = format!("tests/fixtures/{proof}.certificate");
        for mode in MODES {
            let verified = tupik(&[&["verify", instance, "--json", "--certificate", &proof], mode].concat(), "");
            assert_eq!(verified.json()["status"], "optimal");
        }
    }
    let saved = folder.with("saved", include_bytes!("fixtures/v1.checkpoint"));
    let resumed = tupik(&["solve", instance, "--json", "--checkpoint", &saved], "").json();
    assert_eq!((&resumed["status"], &resumed["objective"]), (&json!("optimal"), &json!(1198)));
}

/// 180 trees in eight orchards.
const ORCHARDS: [&str; 4] = ["tests/fixtures/orchards.csv", "--rounding", "nearest", "--json"];

fn on_orchards(command: &str, flags: &[&str]) -> (serde_json::Value, serde_json::Value) {
    let result = tupik(&[&[command], &ORCHARDS[..], flags].concat(), "").json();
    (result["status"].clone(), result["objective"].clone())
}

/// These too must never be made again. HiGHS gives the same optima.
#[test]
fn stored_files_of_version_2_still_open() {
    for mode in MODES {
        let verified =
            on_orchards("verify", &[&["--certificate", "tests/fixtures/regions-v2.certificate"], mode].concat());
        assert_eq!(verified, (json!("optimal"), json!(5349)));
    }
    let folder = Folder::new();
    let saved = folder.with("saved", include_bytes!("fixtures/proof-v2.checkpoint"));
    let proof = folder.with("proof", include_bytes!("fixtures/proof-v2.certificate"));
    let flags = ["tests/fixtures/random.txt", "--json", "--certificate", &proof];
    assert_eq!(tupik(&[&["verify"], &flags[..]].concat(), "").json()["status"], "bound");
    assert_eq!(
        tupik(&[&["solve", "--check", "--checkpoint", &saved], &flags[..]].concat(), "").json()["checked"],
        true
    );
    assert_eq!(tupik(&[&["verify"], &flags[..]].concat(), "").json()["status"], "optimal");
    for (name, count, optimum) in [("regions", "28", 5349), ("leashes", "30", 5138)] {
        let (folder, stored) = (Folder::new(), fs::read(format!("tests/fixtures/{name}-v2.checkpoint")).unwrap());
        let resumed = on_orchards("solve", &["--max-sites", count, "--checkpoint", &folder.with("saved", stored)]);
        assert_eq!(resumed, (json!("optimal"), json!(optimum)));
    }
}

/// These too must never be made again.
#[test]
fn stored_certificates_of_questions_still_open() {
    let optima = [
        ("cover", json!(92)),
        ("sites", json!(19)),
        ("center", json!(86.2786184405)),
        ("unserved", json!(8249.421015104)),
    ];
    for (name, optimum) in optima {
        let proof = format!("tests/fixtures/{name}-v1.certificate");
        for mode in MODES {
            let verified =
                tupik(&[&["verify", ORCHARDS[0], "--json", "--certificate", &proof], mode].concat(), "").json();
            assert_eq!((&verified["status"], &verified["objective"]), (&json!("optimal"), &optimum));
        }
    }
}

#[test]
fn a_checkpoint_keeps_the_regions_that_are_done_and_their_proofs() {
    let folder = Folder::new();
    let proof = folder.path("proof");
    for (saved, flags) in
        [(folder.path("plain"), &[][..]), (folder.path("saved"), &["--certificate", &proof, "--check"])]
    {
        let limits = ["--max-sites", "28", "--threads", "1", "--node-limit", "12", "--checkpoint", &saved];
        let mut most_done = 0;
        let ended =
            std::iter::repeat_with(|| on_orchards("solve", &[&limits, flags].concat())).take(100).find(|result| {
                most_done = most_done.max(fs::read_to_string(&saved).unwrap().matches("\"complete\":true").count());
                result.0 == "optimal"
            });
        assert_eq!(ended, Some((json!("optimal"), json!(5349))));
        assert!(most_done >= 3, "{most_done}");
    }
    assert_eq!(on_orchards("verify", &["--certificate", &proof]), (json!("optimal"), json!(5349)));
}
