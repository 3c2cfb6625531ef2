//! Columns of words.

use crate::support::{BOTH, Desk, SOLVE, assert_has, assert_near, reversed, table, u, v};

/// `y = u + v + effect + 1`, where each row's word and effect come from `word`.
fn desk(rows: u32, word: impl Fn(u32) -> (String, f64)) -> Desk {
    let label = |row| u(row) + v(row) + word(row).1 + 1.0;
    Desk::with(
        table("id,y,u", rows, |row| {
            format!("{row},{},{}", label(row), u(row))
        }),
        table("id,soil,v", rows, |row| {
            format!("{row},{},{}", word(row).0, v(row))
        }),
    )
}

fn soil(row: u32) -> (String, f64) {
    let (word, effect) =
        [("loam", 0.0), ("sand", 3.0), ("Loam", 0.0), ("none", -2.0)][row as usize % 4];
    (word.into(), effect)
}

#[test]
fn words_are_coded_by_either_method_and_predict_codes_alike() {
    let desk = desk(60, soil);
    for method in ["one-round", "descent --scheme plain"] {
        let notes = desk
            .accepts(&format!("{} --id id", SOLVE.replace("one-round", method)))
            .err;
        assert_has(
            &notes,
            &[r#""soil" is coded 0/1 for "none", "sand", against "Loam""#],
        );
        desk.has_coefficients(&[
            ("u", 1.0),
            ("soil=none", -2.0),
            ("soil=sand", 3.0),
            ("v", 1.0),
        ]);
        assert_eq!(desk.model()["version"], 2);
        desk.write(
            "new.csv",
            "id,u,v,soil\na,1,2,SAND\nb,1,2,none\nc,1,2,loam\nd,1,2,peat\n",
        );
        assert_near(&desk.predictions("--party new.csv"), &[7.0, 2.0, 4.0, 4.0]);
    }
    let notes = desk
        .accepts("predict --model model.json --party new.csv")
        .err;
    assert_has(&notes, &["1 of 4 cells", "\"peat\""]);
}

#[test]
fn neither_row_order_nor_the_encoding_of_an_accent_changes_a_level() {
    let desk = desk(60, |row| {
        (soil(row).0.replace("sand", "grès fin"), soil(row).1)
    });
    desk.accepts(&format!("{SOLVE} --id id"));
    let model = desk.model();
    desk.write("b.csv", reversed(&desk.read("b.csv")));
    desk.accepts(&format!("{SOLVE} --id id"));
    assert_eq!(desk.model(), model);
    desk.write("new.csv", "u,v,soil\n0,0,gre\u{300}s\u{a0}fin\n");
    assert_near(&desk.predictions("--party new.csv"), &[4.0]);
}

#[test]
fn no_feature_and_no_sum_of_features_marks_fewer_than_ten_rows() {
    // The rows of clay, silt and sand; the rest of 60 are loam.
    for (sizes, coded) in [
        ([9, 0, 15], vec!["soil=sand"]),
        ([10, 0, 15], vec!["soil=clay", "soil=sand"]),
        ([5, 5, 15], vec!["soil=loam", "soil=sand"]),
        ([9, 0, 0], vec![]),
    ] {
        let named = ["clay", "silt", "sand"].into_iter().zip(sizes);
        let words: Vec<_> = named.flat_map(|(word, rows)| vec![word; rows]).collect();
        let desk = desk(60, |row| {
            (words.get(row as usize).unwrap_or(&"loam").to_string(), 0.0)
        });
        desk.accepts(&format!("{SOLVE} --id id"));
        let model = desk.model();
        let keys = model["coefficients"].as_object().unwrap().keys();
        assert_eq!(
            keys.filter(|key| key.starts_with("soil"))
                .collect::<Vec<_>>(),
            coded
        );
        assert_eq!(model.to_string().contains("clay"), sizes[0] == 10);
        assert_eq!(model["version"], if coded.is_empty() { 1 } else { 2 });
    }
}

#[test]
fn levels_are_counted_on_the_rows_that_train() {
    let desk = desk(60, soil);
    let a = desk.read("a.csv");
    desk.write("a.csv", a.lines().take(37).collect::<Vec<_>>().join("\n"));
    desk.accepts(&format!("{SOLVE} --id id --intersect"));
    assert!(!desk.read("model.json").contains("sand"));
}

#[test]
fn what_is_no_category_is_refused_and_categorical_forces_the_coding() {
    let line = format!("{SOLVE} --id id");
    desk(60, |row| (format!("plot {row}"), 0.0)).refuses_with(&line, &["free text", "--drop"]);
    desk(60, |row| (format!("5${}", row % 3), 0.0)).refuses_with(&line, &["plain numbers"]);
    let desk = desk(60, |row| {
        (
            ["1", "2", "1.0", "3+"][row as usize % 4].into(),
            soil(row).1,
        )
    });
    desk.refuses_with(
        &line,
        &["line 5", "\"3+\" is not a number", "--categorical"],
    );
    desk.accepts(&format!("{line} --categorical soil"));
    desk.has_coefficients(&[("u", 1.0), ("soil=2", 3.0), ("soil=3+", -2.0), ("v", 1.0)]);
}

#[test]
fn a_model_whose_levels_do_not_fit_their_scalers_is_refused() {
    let desk = desk(60, soil);
    desk.accepts(&format!("{SOLVE} --id id"));
    let mut model = desk.model();
    let scalers = model.pointer_mut("/parties/1/columns/features/0/scalers");
    scalers.unwrap().as_array_mut().unwrap().pop();
    desk.write("model.json", model.to_string());
    desk.refuses_with(
        &format!("predict --model model.json {BOTH}"),
        &["is damaged"],
    );
}

#[test]
fn a_private_run_takes_no_flag_that_reads_the_values() {
    let desk = desk(60, soil);
    desk.write(
        "r.csv",
        "column,low,high,levels\ny,0,9,\nu,0,5,\nv,0,3,\nsoil,,,loam|sand\n",
    );
    for flag in ["--missing mean", "--missing drop", "--categorical soil"] {
        let line = format!("{SOLVE} --id id --epsilon 1 --ranges r.csv {flag}");
        desk.misuses(&line, "cannot go with --epsilon: ");
    }
}
