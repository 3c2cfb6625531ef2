//! Every function on the secure path says what it promises about time.

use crate::{files, read};

const SECURE_PATH: [&str; 5] = [
    "src/encoding",
    "src/qmife",
    "src/protocol",
    "src/fedv",
    "src/one_round",
];
/// A file that names one of these can hold a secret, so one note for the whole file is not enough.
const SECRET_TYPES: [&str; 8] = [
    "Secret",
    "SecretBytes",
    "Seed",
    "Stream",
    "Table",
    "Wiped",
    "MasterKey",
    "EncryptionKey",
];
/// Prints the secrets of runs whose seeds are published, for the vectors.
const PUBLISHES_SECRETS: &str = "trace.rs";

fn names(source: &str, words: &[&str]) -> bool {
    let code = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .any(|word| words.contains(&word))
}

/// The functions that lack a `Timing:` line, or that are named `vartime` and do not say so.
fn unannotated(source: &str) -> Vec<&str> {
    if source.contains("//! Timing: ") && !names(source, &SECRET_TYPES) {
        return Vec::new();
    }
    let (mut note, mut missing) = (None, Vec::new());
    for line in source.lines().map(str::trim) {
        if let Some(text) = line.strip_prefix("/// Timing: ") {
            note = Some(text);
        } else if !line.starts_with("//") && !line.starts_with("#[") {
            let mut words = line
                .split(' ')
                .skip_while(|word| word.starts_with("pub") || *word == "const");
            if let (Some("fn"), Some(name)) = (words.next(), words.next()) {
                let is_annotated = note
                    .is_some_and(|note| !name.contains("vartime") || note.starts_with("variable"));
                missing.extend((!is_annotated).then_some(line));
            }
            note = None;
        }
    }
    missing
}

fn secure_files() -> Vec<(String, String)> {
    let paths = SECURE_PATH
        .iter()
        .flat_map(|folder| files(folder, "rs"))
        .map(|path| path.display().to_string());
    let paths =
        paths.filter(|path| !path.ends_with("tests.rs") && !path.ends_with(PUBLISHES_SECRETS));
    paths.map(|path| (read(&path), path)).collect()
}

#[test]
fn every_function_on_the_secure_path_is_annotated() {
    let files = secure_files();
    assert!(files.len() > 30);
    let missing = files.iter().flat_map(|(source, path)| {
        unannotated(source)
            .into_iter()
            .map(move |line| (path, line))
    });
    assert_eq!(missing.collect::<Vec<_>>(), []);
}

#[test]
fn no_file_that_holds_secrets_uses_big_integers() {
    for (source, path) in secure_files() {
        assert!(
            !(names(&source, &SECRET_TYPES)
                && names(&source, &["num_bigint", "num_integer", "num_rational"])),
            "{path}"
        );
    }
}

#[test]
fn a_missing_annotation_is_noticed() {
    let annotated =
        "/// Timing: constant in the secret `a`.\n#[inline]\npub(crate) fn good(a: Seed) {}\n";
    assert_eq!(unannotated(annotated), [""; 0]);
    assert_eq!(
        unannotated(&format!("{annotated}/// Other words.\nfn bad() {{}}")),
        ["fn bad() {}"]
    );
    assert_eq!(
        unannotated("//! Timing: variable.\nfn bad(a: Seed) {}"),
        ["fn bad(a: Seed) {}"]
    );
    assert_eq!(
        unannotated("/// Timing: constant.\nfn bad_vartime() {}"),
        ["fn bad_vartime() {}"]
    );
}
