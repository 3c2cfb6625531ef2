//! The scheme `sgp` as separate processes.

use crate::support::{ALL, Run, until};

#[test]
fn sgp_survives_the_loss_of_each_party_with_the_weights_of_plain() {
    let mut run =
        Run::new("--scheme sgp --iterations 80 --batch-size 8 --data-bits 8 --weight-bits 10");
    run.start(&ALL);
    until(|| run.path("run/aggregator/checkpoint.json").exists());
    for party in ALL {
        run.start(&[party]);
        run.await_log(party, "training");
    }
    run.expect_the_weights_of_train();
}
