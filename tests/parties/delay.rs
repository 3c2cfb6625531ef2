//! Runs through a relay that delays every message.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::proxy::relay;
use crate::support::{ALL, MACHINE, Run};

/// Starts the two servers behind relays, and gives the count of bytes that pass.
fn start_servers(run: &mut Run, delay: Duration) -> Arc<AtomicU64> {
    let bytes = Arc::default();
    for (party, front) in [
        ("ttp", run.ttp.clone()),
        ("aggregator", run.aggregator.clone()),
    ] {
        run.start_with(party, &format!("--listen {}", relay(&front, delay, &bytes)));
    }
    bytes
}

#[cfg(unix)]
#[test]
fn the_most_clients_finish_under_delay() {
    use rustix::process::{Resource::Nofile, Rlimit, getrlimit, setrlimit};

    let _alone = MACHINE.write();
    // The relays hold four connections for each client.
    let most = getrlimit(Nofile).maximum;
    setrlimit(
        Nofile,
        Rlimit {
            current: most,
            maximum: most,
        },
    )
    .unwrap();
    let (mut run, flags) = (Run::new(""), "--seed 1 --iterations 2 --batch-size 4");
    let names: Vec<&'static str> = (0..256)
        .map(|number| &*format!("c{number}").leak())
        .collect();
    fs::remove_dir_all(run.path("run")).unwrap();
    let (ttp, aggregator) = (&run.ttp, &run.aggregator);
    run.accepts(&format!(
        "init run --clients {} --ttp {ttp} --aggregator {aggregator} {flags}",
        names.join(",")
    ));
    start_servers(&mut run, Duration::from_millis(25));
    let mut train = format!("train --id id --label x0 --scheme plain --out train.json {flags}");
    for (number, &name) in names.iter().enumerate() {
        let rows: String = (0..8)
            .map(|row| format!("p{row},{}\n", (row * row + number) % 11))
            .collect();
        fs::write(
            run.path(&format!("{name}.csv")),
            format!("id,x{number}\n{rows}"),
        )
        .unwrap();
        let label = if number == 0 { "--label x0" } else { "" };
        run.spawn(
            name,
            &format!("client run/{name} --data {name}.csv --id id {label}"),
        );
        train += &format!(" --party {name}.csv");
    }
    run.expect(&[&names[..], &ALL[..2]].concat(), 0, "training is done");
    assert_eq!(
        run.log("ttp").matches("no contact").count(),
        0,
        "one session was enough"
    );
    run.accepts(&train);
    assert_eq!(
        run.json("model.json")["exact_weights"],
        run.json("train.json")["exact_weights"]
    );
}

/// The figures of `docs/parties.md`. A round trip is the time that 100 ms of delay each way adds,
/// over 200 ms.
#[test]
#[ignore = "a measurement: cargo test --test parties traffic -- --ignored --nocapture"]
fn traffic() {
    let measure = |flags: &str, delay: u64| {
        let mut run = Run::new(&format!("--model logistic {flags}"));
        let bytes = start_servers(&mut run, Duration::from_millis(delay));
        std::thread::sleep(Duration::from_secs(2));
        let start = Instant::now();
        for (client, label) in [("a", "--label malignant"), ("b", ""), ("c", "")] {
            let data = format!(
                "{}/test-vectors/datasets/breast-cancer/{client}.csv",
                env!("CARGO_MANIFEST_DIR")
            );
            run.spawn(
                client,
                &format!("client run/{client} --data {data} --id id {label}"),
            );
        }
        run.expect(&ALL, 0, "training is done");
        (bytes.load(Ordering::Relaxed), start.elapsed().as_secs_f64())
    };
    for flags in [
        "--iterations 10",
        "--iterations 50",
        "--method one-round",
        "--method one-round --intersect",
    ] {
        let ((bytes, near), (_, far)) = (measure(flags, 0), measure(flags, 100));
        println!(
            "{flags}: {bytes} bytes, {:.1} round trips",
            (far - near) / 0.2
        );
        assert!(far > near);
    }
    println!("2,000 iterations: {} bytes", measure("", 0).0);
}
