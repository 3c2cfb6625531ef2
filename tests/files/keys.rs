//! Rows that are keyed by two columns.

use crate::support::{BOTH, Desk, SOLVE, assert_has, map_lines, reversed, table, u, v};

/// Joined without a separator, store 1 in week 11 would be store 11 in week 1.
fn key(row: u32) -> String {
    format!("{},{}", [1, 11, 2][row as usize / 14], row % 14 + 1)
}

fn desk() -> Desk {
    let label = |row| 2.0 * u(row) + 3.0 * v(row);
    Desk::with(
        table("store,week,u,y", 42, |row| {
            format!("{},{},{}", key(row), u(row), label(row))
        }),
        reversed(&table("store,week,v", 42, |row| {
            format!("{},{}", key(row), v(row))
        })),
    )
}

#[test]
fn two_columns_match_rows_in_train_predict_score_and_parts() {
    let desk = desk();
    desk.accepts(&format!("{SOLVE} --id store,week"));
    desk.has_coefficients(&[("u", 2.0), ("v", 3.0)]);
    assert_eq!(desk.model()["version"], 3);

    desk.accepts("split --model model.json --out shares");
    for (party, file) in ["a", "b"].into_iter().enumerate() {
        desk.accepts(&format!(
            "part --weights shares/party-{party}.weights.json --data {file}.csv --out {file}.part"
        ));
    }
    let model = format!("--model model.json {BOTH}");
    for from in [&model, "--part a.part --part b.part"] {
        let csv = desk.accepts(&format!("predict {from}")).out;
        assert_eq!(csv.lines().next(), Some("store,week,prediction"));
        for (row, line) in (0..42).zip(csv.lines().skip(1)) {
            let (found, prediction) = line.rsplit_once(',').unwrap();
            let error = prediction.parse::<f64>().unwrap() - 2.0 * u(row) - 3.0 * v(row);
            assert!(found == key(row) && error.abs() < 1e-5, "{line}");
        }
    }
    for from in [&model, "--part a.part --part b.part --party a.csv"] {
        assert_has(&desk.accepts(&format!("score {from}")).out, &["1.0000"]);
    }
}

#[test]
fn each_file_may_name_and_order_the_columns_in_its_own_way() {
    let desk = desk();
    let swap = |at, line: &str| match (at, line.splitn(3, ',').collect::<Vec<_>>()) {
        (0, _) => "wk,shop,v".into(),
        (_, cells) => format!("{},{},{}", cells[1], cells[0], cells[2]),
    };
    desk.write("b.csv", map_lines(&desk.read("b.csv"), swap));
    desk.accepts(&format!("{SOLVE} --id store,week --id shop,wk"));
    desk.has_coefficients(&[("u", 2.0), ("v", 3.0)]);
    desk.refuses_with(
        &format!("{SOLVE} --id store,week --id shop"),
        &["name as many for each file"],
    );
}

#[test]
fn without_the_key_there_is_a_warning_and_with_half_of_it_a_refusal() {
    let desk = desk();
    assert_has(
        &desk.accepts(SOLVE).err,
        &["warning", "match them with --id store,week"],
    );
    desk.refuses_with(&format!("{SOLVE} --id store"), &["is repeated", "--id A,B"]);
    desk.write("b.csv", reversed(&desk.read("b.csv")));
    assert!(!desk.accepts(SOLVE).err.contains("another order"));
    desk.write("b.csv", desk.read("b.csv").replace("\n2,14,", "\n2,13,"));
    desk.refuses_with(
        &format!("{SOLVE} --id store,week"),
        &["column \"store,week\": the id \"2,13\" is repeated"],
    );
}
