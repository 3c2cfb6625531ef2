//! Runs in which nothing goes wrong.

use std::fs;

use crate::support::{ALL, FILES, Run};

#[test]
fn parties_start_in_any_order_and_predict_finds_their_scalers() {
    let mut run = Run::new("--epochs 3 --l2 0.01 --l1 0.001 --learning-rate 0.03");
    run.edit("c.csv", |text| {
        text.replace(',', ";")
            .replace('.', ",")
            .replace('\n', "\r\n")
    });
    run.start(&["c", "aggregator", "a"]);
    run.await_log("c", "no contact with the TTP");
    run.start(&["ttp"]);
    run.await_log("a", "waiting for client b");
    run.start(&["b"]);
    run.expect_the_weights_of_train();

    let predict = format!("predict --model model.json {FILES}");
    let expected = run.accepts(&format!("predict --model train.json {FILES}"));
    assert_eq!(run.accepts(&predict), expected);
    fs::rename(run.path("run"), run.path("moved")).unwrap();
    fs::rename(run.path("moved/c/scalers.json"), run.path("c.json")).unwrap();
    run.refuses(&format!("{predict} --scalers moved"), "client \"c\"");
    assert_eq!(
        run.accepts(&format!("{predict} --scalers moved c.json")),
        expected
    );
    run.edit("c.json", |text| {
        text.replace("\"digest\": \"", "\"digest\": \"0")
    });
    run.refuses(&format!("{predict} --scalers moved c.json"), "client \"c\"");
}

#[test]
fn agt22_runs_apart_with_a_label_holder_that_has_no_features() {
    let sizes = "--batch-size 1 --min-batch-size 1 --data-bits 4 --weight-bits 6";
    let mut run = Run::new(&format!(
        "--scheme agt22 --model logistic --learning-rate 1 --iterations 2 {sizes}"
    ));
    run.edit("a.csv", |_| "id,x\np,1\nq,4\nr,2\n".into());
    run.edit("b.csv", |_| "id,progression\nr,no\nq,yes\np,no\n".into());
    run.edit("c.csv", |_| "id\np\nq\nr\n".into());
    run.start(&ALL);
    run.expect_the_weights_of_train();
}

#[test]
fn a_folder_holds_only_its_owners_secrets() {
    let run = Run::new("");
    let contents = |party: &str| {
        let files = run.path("run").join(party).read_dir().unwrap();
        files
            .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
            .collect::<String>()
    };
    let holders = |secret: &str| -> Vec<_> {
        ALL.into_iter()
            .filter(|party| contents(party).contains(secret))
            .collect()
    };
    let secrets = run.json("run/a/secrets.json");
    let seed = hex::encode(sfedv::protocol::batch_seed(987_654_321).expose());
    assert_eq!(holders(&seed), ["a", "b", "c"]);
    assert!(holders("987654321").is_empty());
    assert_eq!(
        holders(secrets["id_key"].as_str().unwrap()),
        ["a", "b", "c"]
    );
    assert_eq!(holders(secrets["data_key"].as_str().unwrap()), ["a"]);
    for party in ALL {
        assert_eq!(holders(&run.read(&format!("run/{party}/key.pem"))), [party]);
        assert_eq!(contents(party).matches("BEGIN PRIVATE KEY").count(), 1);
    }
}

#[cfg(unix)]
#[test]
fn a_folder_is_readable_by_its_owner_alone() {
    use std::os::unix::fs::PermissionsExt;

    let run = Run::new("");
    for folder in ALL.map(|party| run.path("run").join(party)) {
        for path in folder
            .read_dir()
            .unwrap()
            .map(|file| file.unwrap().path())
            .chain([folder])
        {
            assert_eq!(
                path.metadata().unwrap().permissions().mode() & 0o077,
                0,
                "{path:?}"
            );
        }
    }
}

#[test]
fn without_a_seed_every_run_has_its_own_batches() {
    let run = Run::new("");
    let seeds = ["one", "two"].map(|name| {
        run.accepts(&format!(
            "init {name} --clients a --ttp {} --aggregator {}",
            run.ttp, run.aggregator
        ));
        run.json(&format!("{name}/a/secrets.json"))["batch_seed"].clone()
    });
    assert_ne!(seeds[0], seeds[1]);
}
