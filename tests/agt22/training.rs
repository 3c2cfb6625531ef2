//! Training on iris, against `plain`.

use sfedv::protocol::{Model, batch_seed};
use sfedv::training::{Length, Options, PartyData, SchemeName, Training};

fn column(file: &str, name: &str) -> Vec<f64> {
    let mut lines = file.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let place = header.iter().position(|&found| found == name).unwrap();
    let mut rows: Vec<_> = lines.collect();
    rows.sort_by_key(|row| row[0]);
    rows.iter().map(|row| row[place].parse().unwrap()).collect()
}

/// Two iterations, so that the second runs under weights that are not zero.
fn weights(scheme: SchemeName, model: Model) -> Vec<i64> {
    let a = include_str!("../../test-vectors/datasets/iris/a.csv");
    let b = include_str!("../../test-vectors/datasets/iris/b.csv");
    let label = match model {
        Model::Linear => "petal_width",
        Model::Logistic => "virginica",
    };
    let parties = [
        PartyData {
            columns: vec![column(a, "sepal_length")],
            labels: None,
        },
        PartyData {
            columns: Vec::new(),
            labels: Some(column(b, label)),
        },
    ];
    let mut options = Options::new(SchemeName::Agt22, model);
    (options.scheme, options.length) = (scheme, Length::Iterations(2));
    (options.batch_size, options.least_batch) = (2, 2);
    let training = Training::new(&options, &parties, &batch_seed(1)).unwrap();
    training.run(&mut ()).unwrap().descent.weights().to_vec()
}

#[test]
fn both_models_train_to_the_weights_of_plain() {
    for model in [Model::Linear, Model::Logistic] {
        let expected = weights(SchemeName::Plain, model);
        assert!(expected.iter().all(|&weight| weight != 0));
        assert_eq!(weights(SchemeName::Agt22, model), expected);
    }
}
