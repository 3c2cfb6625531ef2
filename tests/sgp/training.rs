//! Training on real data, against `plain`. `.ci/run` also trains for 50 iterations.

use sfedv::conformance::Dataset;
use sfedv::protocol::batch_seed;
use sfedv::training::{Length, Options, SchemeName, Training};

#[test]
fn batches_of_32_train_to_the_weights_of_plain() {
    for dataset in [Dataset::BREAST_CANCER, Dataset::DIABETES] {
        let [plain, sgp] = [SchemeName::Plain, SchemeName::Sgp].map(|scheme| {
            let mut options = Options::new(SchemeName::Sgp, dataset.model);
            (options.scheme, options.length) = (scheme, Length::Iterations(3));
            let training = Training::new(&options, &dataset.parties().unwrap(), &batch_seed(1));
            let trained = training.unwrap().run(&mut ()).unwrap();
            trained.descent.weights().to_vec()
        });
        assert!(plain.iter().all(|&weight| weight != 0));
        assert_eq!(sgp, plain);
    }
}
