//! Privacy, exhaustively: the literal routine over a tiny ring, with every choice of coins.

use std::collections::BTreeMap;

use super::literal::{Coins, run};
use crate::qmife::one_time::privacy_tests::{Mod, digits};

/// Who looks. Every column has a client of its own.
#[derive(Clone, Copy)]
enum Adversary {
    Aggregator,
    /// The client of column 0, with every ciphertext.
    Client,
    /// The aggregator with that client's key.
    Both,
}

/// A change to the scheme's coins, for a control.
#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    NoMasks,
    NoTagWords,
}

fn columns<T: Clone>(values: &[T], length: usize) -> Vec<Vec<T>> {
    values.chunks(length).map(<[T]>::to_vec).collect()
}

/// Whether all tables and noises that agree on what the adversary may learn have the same
/// distribution of views. That is `G + Ξ` for the aggregator, and its own column for a client.
fn is_private<const P: i64>(n: usize, rows: usize, adversary: Adversary, flaw: Flaw) -> bool {
    let (cells, coin_count) = (n * rows, 2 * n * rows + n * n);
    let view = |x: &[Vec<i64>], noise: &[i64], output: &[i64], number| {
        let mut words: Vec<_> = (digits(number, P, coin_count).into_iter().map(Mod::<P>)).collect();
        match flaw {
            Flaw::None => {}
            Flaw::NoMasks => words[cells..2 * cells].fill(Mod(0)),
            Flaw::NoTagWords => words[2 * cells..].fill(Mod(0)),
        }
        let coins = Coins {
            r: columns(&words[..cells], rows),
            a: columns(&words[cells..2 * cells], rows),
            z: columns(&words[2 * cells..], n),
        };
        let trace = run(x, &coins, noise);
        assert!(trace.result.iter().map(|entry| &entry.0).eq(output));
        let mut seen = [trace.e.concat(), trace.t.concat()].concat();
        if !matches!(adversary, Adversary::Client) {
            seen.extend(trace.p.concat().into_iter().chain(trace.k));
        }
        if !matches!(adversary, Adversary::Aggregator) {
            seen.extend([&coins.r[0][..], &coins.z[0], &coins.a.concat()].concat());
        }
        (seen.iter()).fold(0, |packed, digit| packed * P as u128 + digit.0 as u128)
    };

    let mut classes: BTreeMap<Vec<i64>, Vec<Vec<u128>>> = BTreeMap::new();
    // The table, and the noise on the last entry.
    for case in (0..P.pow(cells as u32) * 2).map(|number| digits(number, P, cells + 1)) {
        let (x, mut noise) = (columns(&case[..cells], rows), vec![0; n * (n + 1) / 2]);
        noise[n * (n + 1) / 2 - 1] = case[cells];
        let dot = |f: usize, g: usize| x[f].iter().zip(&x[g]).map(|(a, b)| a * b).sum::<i64>();
        let gram = (0..n).flat_map(|f| (f..n).map(move |g| dot(f, g)));
        let output: Vec<_> = gram.zip(&noise).map(|(g, n)| (g + n) % P).collect();
        let allowed = match adversary {
            Adversary::Aggregator => output.clone(),
            Adversary::Client => x[0].clone(),
            Adversary::Both => [&output[..], &x[0]].concat(),
        };
        let all = 0..P.pow(coin_count as u32);
        let mut views: Vec<_> = all.map(|coins| view(&x, &noise, &output, coins)).collect();
        views.sort_unstable();
        classes.entry(allowed).or_default().push(views);
    }
    assert!(
        classes.values().any(|class| class.len() > 1),
        "nothing to compare"
    );
    (classes.values()).all(|class| class.iter().all(|views| *views == class[0]))
}

#[test]
fn equal_results_give_the_aggregator_identical_views() {
    assert!(is_private::<2>(2, 2, Adversary::Aggregator, Flaw::None));
    assert!(is_private::<3>(2, 1, Adversary::Aggregator, Flaw::None));
    assert!(is_private::<4>(1, 2, Adversary::Aggregator, Flaw::None));
}

#[test]
fn a_client_learns_nothing_from_every_ciphertext() {
    assert!(is_private::<2>(2, 2, Adversary::Client, Flaw::None));
    assert!(is_private::<3>(2, 1, Adversary::Client, Flaw::None));
}

#[test]
fn every_kind_of_coin_is_needed_and_collusion_leaks() {
    assert!(!is_private::<2>(2, 2, Adversary::Aggregator, Flaw::NoMasks));
    assert!(!is_private::<2>(
        2,
        2,
        Adversary::Aggregator,
        Flaw::NoTagWords
    ));
    assert!(!is_private::<2>(2, 2, Adversary::Both, Flaw::None));
}
