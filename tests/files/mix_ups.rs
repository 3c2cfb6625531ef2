//! Rows, files and headers that could be mistaken for each other in silence.

use crate::support::{
    BOTH, Desk, SOLVE, assert_has, assert_near, map_lines, plane, reversed, table, u, v,
};

#[test]
fn a_shuffled_key_is_known_by_its_values() {
    for (one, other, ids) in [
        ("idx", "idx", "idx"),
        ("phone", "PHONE", "phone"),
        ("sid", "nr", "sid,nr"),
    ] {
        let desk = plane(&format!("{one},y,u"), &format!("{other},v"));
        desk.refuses_with(SOLVE, &["in another order", &format!("--id {ids}")]);
        desk.accepts(&format!("{SOLVE} --id {ids}"));
        desk.has_coefficients(&[("u", 4.0), ("v", -1.0)]);
    }
    let desk = plane("user,y,u", "user,v");
    assert_has(
        &desk.accepts(&format!("{SOLVE} --drop user")).err,
        &["warning: unless"],
    );
    desk.refuses_with(
        &format!("predict --model model.json {BOTH}"),
        &["--id user"],
    );
    desk.write("b.csv", desk.read("b.csv").replace("\n507,", "\n999,"));
    desk.refuses_with(SOLVE, &["--id user"]);
}

#[test]
fn keys_in_the_same_order_and_rankings_still_train() {
    let desk = plane("nr,y,u", "nr,v");
    desk.write("b.csv", reversed(&desk.read("b.csv")));
    assert_has(&desk.accepts(SOLVE).out, &["R² 1.0000"]);
    let desk = Desk::with(
        table("y,first", 13, |row| format!("{},{}", u(row), row * 2 % 13)),
        table("second", 13, |row| (row * 5 % 13).to_string()),
    );
    assert_has(
        &desk.accepts(SOLVE).err,
        &["warning: unless they are unrelated"],
    );
}

#[test]
fn files_with_the_same_names_are_told_apart_refused_or_doubted() {
    let desk = plane("id,y,x", "id,x");
    desk.accepts(&format!("{SOLVE} --id id"));
    let swapped = "--party b.csv --party a.csv";
    let mut expected: Vec<_> = (0..40).map(|row| 4.0 * u(row) - v(row) + 2.0).collect();
    assert_near(&desk.predictions(BOTH), &expected);
    expected.reverse();
    assert_near(&desk.predictions(swapped), &expected);

    desk.write("copy.csv", desk.read("b.csv"));
    for twin in ["./b.csv", "copy.csv"] {
        let line = format!("predict --model model.json --party b.csv --party {twin}");
        desk.refuses_with(&line, &["is the same file as b.csv"]);
    }

    // Without the label, only the values tell.
    desk.write(
        "a.csv",
        table("id,x", 40, |row| format!("{},{}", 500 + row, u(row))),
    );
    expected.reverse();
    assert_near(&desk.predictions(BOTH), &expected);
    let line = format!("predict --model model.json {swapped}");
    let parts = ["warning", "the values that the other had in training"];
    assert_has(&desk.accepts(&line).err, &parts);
}

#[test]
fn a_row_of_data_is_never_the_header() {
    let rows = "23,red,yes,7\n31,blue,no,12\n58,red,no,40\n44,blue,yes,9\n27,red,yes,3\n";
    let words = map_lines(rows, |_, line| {
        line.split(',').collect::<Vec<_>>()[1..3].join(",")
    });
    let few_numbers = map_lines(rows, |_, line| line.rsplit_once(',').unwrap().0.into());
    for (a, label) in [
        (rows, "40"),
        (rows, "7"),
        (rows, "yes"),
        (rows, "no"),
        (&few_numbers, "y"),
        (&words, "y"),
    ] {
        let desk = Desk::with(a, "y\n1\n2\n3\n5\n");
        let line = SOLVE.replace("--label y", &format!("--label {label}"));
        desk.refuses_with(&line, &["a.csv, line 1: no header"]);
    }
}

#[test]
fn a_header_may_have_numbers_and_a_cell_may_spell_the_label() {
    for (header, label) in [
        ("0,1,2", "2"),
        ("2019,2021,2024", "2024"),
        ("2024,2021,2019", "2019"),
        ("400,450,500", "500"),
        ("a,7,3", "3"),
    ] {
        let desk = Desk::with(
            table(header, 20, |row| {
                format!("{},{},{}", u(row), v(row), u(row) - v(row))
            }),
            "",
        );
        desk.accepts(&format!(
            "train --party a.csv --label {label} --method one-round --out model.json"
        ));
        let names: Vec<_> = header.split(',').collect();
        desk.has_coefficients(&[(names[0], 1.0), (names[1], -1.0)]);
    }
    let desk = Desk::with(
        table("y", 30, |row| (v(row) + f64::from(row % 2)).to_string()),
        table("v,answer", 30, |row| {
            format!("{},{}", v(row), ["n", "y"][row as usize % 2])
        }),
    );
    desk.accepts(SOLVE);
    desk.has_coefficients(&[("v", 1.0), ("answer=y", 1.0)]);
}
