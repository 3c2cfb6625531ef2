//! A Rust caller gets the model, the warnings and the refusals of the command.

use sfedv::ErrorClass;
use sfedv::data::{Event, Method, Ranges, Reading, Report, Series, TrainError, Values};
use sfedv::one_round::{self, privacy::Budget};
use sfedv::protocol::Model;
use sfedv::training::{Length, Options, SchemeName};

use crate::support::{BOTH, Desk, assert_has, plane, table, u, v};

fn on_files(desk: &Desk, method: &Method, reading: &mut Reading) -> Result<Report, TrainError> {
    (reading.id, reading.label) = (Some("id".into()), Some("y".into()));
    let paths = ["a.csv", "b.csv"].map(|name| desk.0.path().join(name));
    method.train_on_files(&paths, reading, &mut |_| {})
}

fn descent(iterations: u64, rate: &str) -> Method {
    let mut options = Options::new(SchemeName::OneTime, Model::Linear);
    (options.batch_size, options.length) = (8, Length::Iterations(iterations));
    options.learning_rate = rate.parse().ok();
    Method::Descent(options, 3)
}

fn train(flags: &str) -> String {
    format!("train {BOTH} --id id --label y --out model.json {flags}")
}

/// The notices as the command prints them in `desk`.
fn lines(desk: &Desk, report: &Report) -> String {
    let lines: String = report
        .notices
        .iter()
        .map(|own| format!("{own}\n"))
        .collect();
    lines.replace(&format!("{}/", desk.0.path().display()), "")
}

fn series(name: &str, values: impl Fn(u32) -> f64) -> Series {
    Series {
        name: name.into(),
        values: Values::Numbers((0..40).map(values).collect()),
    }
}

#[test]
fn files_give_the_model_and_the_warnings_of_the_command() {
    let desk = plane("id,y,u", "id,v");
    let row = |row| format!("{},{},1,{}", 500 + row, v(row), u8::from(row == 3));
    desk.write("b.csv", table("id,v,one,rare", 40, row));
    let round = Method::OneRound(one_round::Options::new(Model::Linear));
    let steps = "--iterations 9 --batch-size 8 --learning-rate 0.01 --seed 3";
    for (method, flags, warning) in [
        (descent(9, "0.01"), steps, "training has not converged"),
        (round, "--method one-round", "fewer than 10 rows differ"),
    ] {
        let ran = desk.accepts(&train(flags));
        let report = on_files(&desk, &method, &mut Reading::default()).unwrap();
        assert_eq!(report.model.to_json().unwrap(), desk.read("model.json"));
        assert_eq!(lines(&desk, &report), ran.err);
        assert_eq!((report.rows, report.features), (40, 4));
        let is_warning = |part| {
            let mut notices = report.notices.iter();
            notices
                .find(|own| own.text.contains(part))
                .unwrap()
                .is_warning
        };
        assert!(is_warning(warning) && !is_warning("\"one\" is constant"));
    }
}

#[test]
fn a_run_that_blew_up_and_a_faulty_file_are_refused_as_by_the_command() {
    let desk = plane("id,y,u", "id,v");
    let said = desk.refuses(&train(
        "--iterations 2 --batch-size 8 --learning-rate 1.5 --seed 3",
    ));
    let refusal = on_files(&desk, &descent(2, "1.5"), &mut Reading::default()).unwrap_err();
    assert_eq!(said, format!("error: {refusal}"));
    assert_has(&said, &["far worse than all-zero weights"]);
    assert!(matches!(refusal, TrainError::Run(own) if own.class() == ErrorClass::Diverged));

    desk.write("b.csv", "id,v\n500,1\n501,\n");
    let refusal = on_files(&desk, &descent(2, "0.1"), &mut Reading::default()).unwrap_err();
    assert!(matches!(refusal, TrainError::Data(own) if own.to_string().contains("b.csv, line 3")));
}

#[test]
fn a_private_run_needs_ranges_weights_its_label_and_warns_by_the_noise_of_that() {
    let cells = |row| format!("{row}{}", format!(",{}", u(row)).repeat(8));
    let desk = Desk::with(
        table("id,a,b,c,d,e,f,g,h", 40, cells),
        table("id,y", 40, |row| format!("{row},{}", v(row))),
    );
    let ranges = "abcdefghy".chars().map(|name| format!("{name},0,5\n"));
    desk.write(
        "r.csv",
        format!("column,low,high\n{}", String::from_iter(ranges)),
    );
    let mut options = one_round::Options::new(Model::Linear);
    options.budget = Budget::new("1".parse().unwrap(), "0.000001".parse().unwrap()).ok();
    let (private, mut reading) = (Method::OneRound(options), Reading::default());
    let is_misuse = |result| matches!(result, Err(TrainError::Run(own)) if own.class() == ErrorClass::Parameter);
    assert!(is_misuse(on_files(&desk, &private, &mut reading)));
    reading.ranges = Ranges::read(&desk.0.path().join("r.csv"), None, &|_| {}).ok();
    assert!(is_misuse(on_files(&desk, &descent(2, "0.1"), &mut reading)));

    let report = on_files(&desk, &private, &mut reading).unwrap();
    let ran = desk.accepts(&train("--method one-round --epsilon 1 --ranges r.csv"));
    assert_eq!(lines(&desk, &report), ran.err);
    // t = 2 and C = 13, so σ = 13/√(2·0.024356) = 58.9, and 20·(σ/t)·√10 = 1863.
    assert_has(&ran.err, &["58.9 rows' worth", "call for about 1863 rows"]);
}

#[test]
fn arrays_train_alike_and_every_long_step_reports_progress() {
    let events = |method: Method| {
        let parties = vec![vec![series("u", u)], vec![series("v", v)]];
        let label = (0, series("y", |row| 4.0 * u(row) - v(row) + 2.0));
        let (mut steps, mut notices) = (Vec::new(), Vec::new());
        let mut watch = |event: Event| match event {
            Event::Notice(notice) => notices.push(notice.clone()),
            Event::Phase(_) => {}
            other => steps.push(format!("{other:?}")),
        };
        let report = method.train_on_arrays(parties, label, &Reading::default(), &mut watch);
        let report = report.unwrap();
        assert_eq!(report.notices, notices);
        (report.model.to_json().unwrap(), steps)
    };
    let mut options = one_round::Options::new(Model::Linear);
    let (model, steps) = events(Method::OneRound(options));
    assert_eq!(steps, ["Columns(1, 3)", "Columns(2, 3)", "Columns(3, 3)"]);
    let desk = Desk::with("", "");
    desk.write("model.json", model);
    desk.has_coefficients(&[("u", 4.0), ("v", -1.0)]);

    options.objective.l1 = "0.01".parse().unwrap();
    let steps = events(Method::OneRound(options)).1;
    assert_eq!(steps[..2], ["Sweeps(0, 1048576)", "Sweeps(1, 1048576)"]);
    let steps = events(descent(2, "0.1")).1;
    assert_eq!(
        steps,
        ["Iterations(0, 2)", "Iterations(1, 2)", "Iterations(2, 2)"]
    );
}
