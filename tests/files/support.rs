//! A scratch folder to run the binary in, and two small files.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const SFEDV: &str = env!("CARGO_BIN_EXE_sfedv");
pub const A: &str =
    "id,größe,dose\np1,1.5,1200\np2,-2.25,800\np3,3.125,1500\né4,0.5,900\np5,4,1100\np6,-1,700\n";
pub const B: &str = "id,age,sick\np1,30,1\np2,41,0\np3,52,1\né4,28,0\np5,60,1\np6,35,0\n";
pub const TRAIN: &str = "train --party a.csv --party b.csv --label sick --model logistic --scheme plain --batch-size 4 --iterations 40 --out model.json";

pub struct Desk(pub TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Desk {
    /// With `a.csv` and `b.csv` on it.
    pub fn with(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>) -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("a.csv", a);
        desk.write("b.csv", b);
        desk
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn model(&self) -> Value {
        serde_json::from_str(&self.read("model.json")).unwrap()
    }

    pub fn run(&self, line: &str) -> Ran {
        self.run_by(&mut Command::new(SFEDV), line)
    }

    /// Runs `line` in a shell that has first done `setting`.
    #[cfg(target_os = "linux")]
    pub fn run_after(&self, setting: &str, line: &str) -> Ran {
        let script = format!("{setting}; exec \"$0\" \"$@\"");
        self.run_by(Command::new("sh").args(["-c", &script, SFEDV]), line)
    }

    fn run_by(&self, command: &mut Command, line: &str) -> Ran {
        let output = command
            .current_dir(&self.0)
            .args(line.split_whitespace())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn accepts(&self, line: &str) -> Ran {
        let ran = self.run(line);
        assert_eq!(ran.status, Some(0), "{}", ran.err);
        ran
    }

    /// The error, without the notes before it.
    #[track_caller]
    pub fn refuses(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!((ran.status, ran.out.as_str()), (Some(1), ""), "{}", ran.err);
        ran.err[ran.err.find("error: ").unwrap()..]
            .trim_end()
            .to_owned()
    }

    #[track_caller]
    pub fn refuses_with(&self, line: &str, parts: &[&str]) {
        assert_has(&self.refuses(line), parts);
    }

    #[track_caller]
    pub fn misuses(&self, line: &str, cause: &str) {
        let ran = self.run(line);
        assert_eq!(ran.status, Some(2), "{}", ran.err);
        assert_has(&ran.err, &[cause]);
    }

    /// The last column of what `predict` prints for a linear model.
    #[track_caller]
    pub fn predictions(&self, flags: &str) -> Vec<f64> {
        let csv = self
            .accepts(&format!("predict --model model.json {flags}"))
            .out;
        let last = |line: &str| line.rsplit(',').next().unwrap().parse().unwrap();
        csv.lines().skip(1).map(last).collect()
    }

    /// The model has these coefficients, and no others.
    #[track_caller]
    pub fn has_coefficients(&self, expected: &[(&str, f64)]) {
        let model = self.model();
        let found = model["coefficients"].as_object().unwrap();
        let (names, values): (Vec<_>, Vec<_>) = expected.iter().copied().unzip();
        assert_eq!(found.keys().collect::<Vec<_>>(), names);
        let found: Vec<_> = found
            .values()
            .map(|value| value.as_f64().unwrap())
            .collect();
        assert_near(&found, &values);
    }

    /// The exact weights from [`TRAIN`] with more flags.
    #[track_caller]
    pub fn weights(&self, flags: &str) -> Value {
        self.accepts(&format!("{TRAIN} {flags}"));
        self.model()["exact_weights"].clone()
    }
}

/// Rewrites each line, given its number from 0.
pub fn map_lines(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines()
        .enumerate()
        .map(|(at, line)| change(at, line) + "\n")
        .collect()
}

pub fn without_ids(text: &str) -> String {
    map_lines(text, |_, line| line.split_once(',').unwrap().1.to_owned())
}

pub fn reversed(text: &str) -> String {
    let mut lines: Vec<_> = text.lines().collect();
    lines[1..].reverse();
    lines.join("\n")
}

pub const BOTH: &str = "--party a.csv --party b.csv";
/// Least squares on the label `y`.
pub const SOLVE: &str =
    "train --party a.csv --party b.csv --label y --method one-round --out model.json";

pub fn table(header: &str, rows: u32, row: impl Fn(u32) -> String) -> String {
    (0..rows).fold(format!("{header}\n"), |text, at| text + &row(at) + "\n")
}

/// Two columns that are nearly unrelated.
pub fn u(row: u32) -> f64 {
    f64::from(row * 7 % 11) / 2.0
}

pub fn v(row: u32) -> f64 {
    f64::from(row * 5 % 13) / 4.0
}

/// Files of 40 rows with ids, under these headers, in which the label is `4u − v + 2`.
pub fn plane(a: &str, b: &str) -> Desk {
    let label = |row| 4.0 * u(row) - v(row) + 2.0;
    Desk::with(
        table(a, 40, |row| {
            format!("{},{},{}", 500 + row, label(row), u(row))
        }),
        reversed(&table(b, 40, |row| format!("{},{}", 500 + row, v(row)))),
    )
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts
        .iter()
        .for_each(|part| assert!(text.contains(part), "{part} is not in {text}"));
}

#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(one, other): (&f64, &f64)| (one - other).abs() < 5e-3;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?} is not {expected:?}"
    );
}
