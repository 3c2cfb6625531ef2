//! The group `session`: the order of rows, the digests, and control messages.

use serde_json::{Value, json};

use super::changes::set;
use crate::conformance::draw::Draw;
use crate::conformance::generate::builder::{Builder, Flag::*};
use crate::conformance::generate::wire::patched;
use crate::conformance::values::{strings, with};
use crate::error::ErrorClass::{
    Kind, Limit, Parameter, Request, Scheme, Shape, Trailing, Truncated, Version,
};
use crate::error::Result;
use crate::session::control::CONTROL;

/// Distinct ids of characters of one to four bytes, of which many start alike.
fn mixed_ids(draw: &mut Draw, count: usize) -> Vec<String> {
    let alphabet = ['0', '9', 'Z', 'a', 'é', '\u{800}', '\u{ff5e}', '\u{1f600}'];
    let mut id = |row| {
        let letters: String = (0..draw.below(4))
            .map(|_| alphabet[draw.below(8)])
            .collect();
        format!("{letters}-{row}")
    };
    (0..count).map(&mut id).collect()
}

#[rustfmt::skip]
pub(super) fn rows(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "16.1";
    let request = |ids: &[&str]| json!({"op": "row_order", "ids": ids});
    let [long, longer] = ["b", "a"].map(|end| "x".repeat(300) + end);
    for (id, comment, ids) in [
        ("digits", "Ids are not numbers.", &["9", "10", "1.0", "01", "1", "-1"][..]),
        ("letter-case", "Capitals come first, and are other letters.", &["b", "a", "B", "A", "_"]),
        ("prefixes", "An id comes before those that start with it.", &["ab", "a b", "a", "a!"]),
        ("high-bytes", "Bytes have no sign, and no locale.", &["é", "z", "e", "\u{7f}"]),
        ("past-16-bits", "UTF-16 has the last two in the other order.", &["\u{d7ff}", "\u{1f600}", "\u{ff5e}"]),
        ("not-normalised", "Two spellings of one letter are two ids.", &["é", "e\u{301}", "f"]),
        ("nul", "A byte of 0 does not end an id.", &["a\0b", "a\0a", "a"]),
        ("long", "The ids differ after 300 bytes.", &[&long, &longer]),
        ("object-keys", "Names that JavaScript finds in any object.", &["constructor", "__proto__", "toString"]),
        ("trimmed-first", "White space goes before the sort.", &[" b", "a ", "\tc d\r\n"]),
        ("not-white-space", "Some libraries trim these.", &["\u{1c}a", "a\u{1f}", "\u{180e}a", "\u{200c}a", "\u{2060}a", "\0a", "\u{1}a", "a"]),
        ("none", "There is no id.", &[]),
    ] {
        b.valid(&format!("order-{id}"), comment, &[], request(ids));
    }
    let blanks = (9..=13).chain([0x1a, 0x20, 0x85, 0xa0, 0x1680]).chain(0x2000..=0x200b).chain([0x2028, 0x2029, 0x202f, 0x205f, 0x3000, 0xfeff]);
    let padded: Vec<String> = blanks.filter_map(char::from_u32).enumerate().map(|(k, c)| format!("{c}{k}{c}{k}{c}{c}")).collect();
    b.valid("order-white-space", "Each kind goes from both ends, and stays within.", &[], json!({"op": "row_order", "ids": padded}));
    for count in [3, 8, 20, 300] {
        b.valid(&format!("order-mixed-{count}"), "Characters have one to four bytes.", &[], json!({"op": "row_order", "ids": mixed_ids(draw, count)}));
    }
    for (id, comment, ids) in [
        ("repeated", "An id comes again, two rows on.", &["a", "b", "a"][..]),
        ("repeated-once-trimmed", "Two ids differ in white space alone.", &["a", "\u{a0}a"]),
        ("empty", "An id is empty.", &["a", ""]),
        ("blank", "An id is white space.", &["a", " \u{200b}"]),
    ] {
        b.invalid(&format!("order-{id}"), Shape, comment, request(ids));
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn digests(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "16.4";
    let [batch_seed, id_key, data_key, noise_key] = [(); 4].map(|()| hex::encode(draw.seed()));
    let mut column = |rows| strings(draw.values(rows, 999).iter().map(|&v| v as f64 / 7.0));
    let base = json!({
        "op": "holding", "secrets": {"batch_seed": batch_seed, "id_key": id_key, "data_key": data_key},
        "ids": ["10", "9"], "rows": 2, "columns": [column(2), column(2)],
    });
    let (labels, long, wide) = (column(2), column(257), (0..257).map(|_| column(2)).collect::<Value>());
    let mut ids = mixed_ids(draw, 257);
    ids.sort();
    for (id, comment, more) in [
        ("features", "Values go column by column.", json!({})),
        ("labels", "The labels come last, and are not counted.", json!({"labels": labels})),
        ("classes", "Logistic labels are 0 and 1.", json!({"labels": ["1", "0"]})),
        ("labels-only", "There is no feature.", json!({"columns": [], "labels": labels})),
        ("no-ids", "n is 0, and there is no id digest.", json!({"ids": []})),
        ("lengths-in-bytes", "An id's length counts its UTF-8 bytes.", json!({"ids": ["é\0", "\u{1f600}"]})),
        ("long-id", "An id's length passes a byte.", json!({"ids": ["a", "é".repeat(129)]})),
        ("extremes", "Values are binary64, to the last bit.", json!({"columns": [["5e-324", "-1e100"], ["0.1", "9007199254740993"]]})),
        ("negative-zero", "The sign of a zero is hashed as it is given.", json!({"columns": [["-0", "0"]]})),
        ("257-rows", "n and R pass a byte.", json!({"ids": ids, "rows": 257, "columns": [long]})),
        ("257-columns", "The count of features passes a byte.", json!({"columns": wide})),
    ] {
        b.valid(&format!("holding-{id}"), comment, &[], with(&base, more));
    }
    b.spec = "14.13";
    b.invalid("holding-id-missing", Shape, "Two rows have one id.", set(&base, "/ids", json!(["a"])));
    b.invalid("holding-short-column", Shape, "A column has one row.", set(&base, "/columns/1", json!(["1"])));
    let (numbers, levels) = (json!({"low": "-1.5", "high": "120"}), json!({"spellings": ["Zürich", "bern", "01"]}));
    b.invalid("holding-range-missing", Shape, "The labels have no range.", with(&base, json!({"labels": labels, "ranges": [numbers, numbers]})));

    b.spec = "16.7";
    for (id, comment, more) in [
        ("numbers", "Values are not clipped for the digest.", json!({"ranges": [numbers, numbers]})),
        ("levels", "Levels keep their order and spelling, and each is a feature.", json!({"columns": [["2", "NaN"], ["NaN", "7"]], "ranges": [levels, numbers]})),
        ("label", "The label's range comes last.", json!({"columns": [["0", "1"]], "labels": ["1", "NaN"], "ranges": [levels, {"low": "0", "high": "1"}]})),
        ("no-ids", "n is 0 in the digest of ranges too.", json!({"ids": [], "ranges": [numbers, numbers]})),
        ("no-columns", "An empty list of ranges still has a digest.", json!({"columns": [], "ranges": []})),
        ("257-levels", "The count of levels passes a byte.", json!({"columns": [["256", "0"]], "ranges": [{"spellings": strings(0..257)}]})),
    ] {
        b.valid(&format!("holding-private-{id}"), comment, &[], with(&base, more));
    }
    let mut seed = |epsilon: &str, delta: &str, clients| json!({
        "op": "noise_seed", "noise_key": noise_key, "epsilon": epsilon, "delta": delta,
        "data_digests": (0..clients).map(|_| hex::encode(draw.seed())).collect::<Value>(),
    });
    for (id, comment, epsilon, delta, clients) in [
        ("one-client", "A whole number has no point.", "1", "0.5", 1),
        ("respelled", "The decimals lose their exponents and needless zeros.", "010.50", "1e-7", 2),
        ("12-clients", "Digests are in the order of the clients.", "1e2", ".000000000000000001", 12),
    ] {
        b.valid(&format!("noise-seed-{id}"), comment, &[], seed(epsilon, delta, clients));
    }
    b.spec = "19.4";
    b.invalid("noise-seed-no-budget", Parameter, "δ is 1.", seed("1", "1", 1));
    b.spec = "16.7";
    let (usual, run) = (seed("1", "1e-6", 2), json!({"run": "00ff".repeat(8)}));
    let committed = with(&usual, run.clone());
    for (id, comment, request) in [
        ("commitment", "The commitment is derived from the seed, and the key's digest from the key.", committed.clone()),
        ("weighted", "A weighted label gives another seed and commitment, and the same digest of the key.", with(&committed, json!({"weighted_label": true}))),
        ("not-weighted", "False is the same as no member.", with(&usual, json!({"weighted_label": false}))),
        ("other-data", "Other data gives another commitment.", with(&seed("1", "1e-6", 2), run)),
        ("other-key", "So does another key.", set(&committed, "/noise_key", id_key)),
        ("other-run", "The run changes only the digest of the key.", set(&committed, "/run", "ab".repeat(16))),
    ] {
        b.valid(&format!("noise-seed-{id}"), comment, &[], request);
    }
    b.spec = "14.13";
    b.invalid("noise-seed-weighted-as-number", Request, "The member is true or false.", with(&usual, json!({"weighted_label": 1})));
    for (id, comment, flags, run) in [
        ("in-capitals", "The run enters the digest in lower case.", &[Unusual][..], "AB"),
        ("of-one-byte", "A run has any length.", &[], "ab"),
        ("empty", "An empty run is a run.", &[], ""),
    ] {
        b.valid(&format!("noise-seed-run-{id}"), comment, flags, set(&committed, "/run", run));
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn control(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "16.4";
    let frame = |body: &[u8]| Ok::<_, crate::Error>(CONTROL.frame(body.len(), |writer| writer.put(body))?.to_vec());
    let request = |message: &[u8]| json!({"op": "control", "message": hex::encode(message)});
    let ([one, other], session) = ([(); 2].map(|()| hex::encode(draw.seed())), hex::encode(&draw.seed()[..16]));
    let settings = json!({"run": session, "clients": ["a", "zürich"], "scheme": "gram", "model": "linear", "l2": "0", "l1": "0"});
    let holding = json!({"rows": 1 << 24, "features": 257, "labels": true, "id_digest": one, "data_digest": other});
    let layout = json!({"rows": 65_537, "features": [257, 0], "label_holder": 1, "data_digests": [one, other]});
    let (offer, start) = (json!({"type": "offer", "settings": settings, "holding": holding}), json!({"type": "start", "session": session, "layout": layout}));
    let resume = json!({"type": "resume", "settings": settings, "iteration": 65_536 + draw.below(1 << 23)});
    for (id, comment, body) in [
        ("offer", "From a client.", offer.clone()),
        ("offer-no-ids", "The id digest is null.", set(&offer, "/holding/id_digest", json!(null))),
        ("offer-private", "The holding has ranges.", set(&offer, "/holding", with(&holding, json!({"ranges": {"sources": 2, "digest": one}})))),
        ("resume", "The iteration is a number.", resume.clone()),
        ("waiting", "The frame's length counts bytes.", json!({"type": "waiting", "missing": "client zürich and client \u{1f600}"})),
        ("start", "From the TTP.", start.clone()),
        ("start-private", "The layout has sources.", set(&start, "/layout", with(&layout, json!({"sources": [2, 0]})))),
        ("offer-committed", "The client has a commitment on record.", with(&offer, json!({"noise_commitment": other}))),
        ("start-committed", "The TTP commits to its noise.", with(&start, json!({"noise_commitment": one}))),
        ("start-short-commitment", "The form of a commitment is not checked.", with(&start, json!({"noise_commitment": "not hex"}))),
        ("offer-empty-commitment", "An empty text is a commitment.", with(&offer, json!({"noise_commitment": ""}))),
        ("resume-commitment-ignored", "No other type has a commitment.", with(&resume, json!({"noise_commitment": 1}))),
        ("join", "To the aggregator.", json!({"type": "join", "session": session})),
        ("end", "Training is done.", json!({"type": "end", "error": null})),
        ("end-no-key", "A missing error is null.", json!({"type": "end"})),
        ("end-empty-error", "An empty text is an error.", json!({"type": "end", "error": ""})),
        ("unmatched", "In place of an offer.", json!({"type": "unmatched", "settings": with(&settings, json!({"intersect": true}))})),
        ("match", "The TTP asks for tokens.", json!({"type": "match"})),
        ("tokens", "The count is the largest.", json!({"type": "tokens", "count": 1 << 24})),
        ("ack", "It has no other key.", json!({"type": "ack"})),
        ("unreachable", "From a client that cannot connect to the aggregator.", json!({"type": "unreachable"})),
        ("process", "A first message may name its process.", with(&resume, json!({"process": "5e55"}))),
        ("unknown-keys", "They are ignored, at any depth.", with(&json!({"later": [1, {"type": "end"}]}), set(&start, "/layout", with(&layout, json!({"later": null}))))),
    ] {
        b.valid(&format!("control-{id}"), comment, &[], request(&frame(body.to_string().as_bytes())?));
    }
    let padded = |length: usize| frame(format!("{}{{\"type\":\"ack\"}}", " ".repeat(length - 14)).as_bytes());
    let ack = padded(14)?;
    b.valid("control-escapes", "Any spelling of the JSON will do.", &[], request(&frame(br#" { "missing" : "\u00e9\ud83d\ude00\n", "type" : "w\u0061iting" } "#)?));
    b.valid("control-header-ignored", "A receiver does not check the index or the instance.", &[], request(&patched(&ack, 4, &[0xff; 28])));
    b.valid("control-longest", "The body has 65,536 bytes.", &[Boundary], request(&padded(1 << 16)?));
    for (id, class, comment, message) in [
        ("too-long", Limit, "The body has 65,537 bytes.", padded((1 << 16) + 1)?),
        ("version", Version, "The version is 257.", patched(&ack, 1, &[1])),
        ("scheme", Scheme, "The scheme is 1.", patched(&ack, 2, &[1])),
        ("kind", Kind, "The kind is 0.", patched(&ack, 3, &[0])),
        ("truncated", Truncated, "The length is 2^31 more.", patched(&ack, 35, &[0x80])),
        ("trailing", Trailing, "A space follows.", [&ack[..], b" "].concat()),
    ] {
        b.invalid(&format!("control-{id}"), class, comment, request(&message));
    }
    let text = |body: Value| body.to_string().into_bytes();
    for (id, body) in [
        ("empty", vec![]), ("list", text(json!(["ack"]))), ("no-type", text(json!({}))), ("unknown-type", text(json!({"type": "constructor"}))),
        ("type-in-capitals", text(json!({"type": "Ack"}))), ("two-objects", br#"{"type":"ack"}{}"#.to_vec()), ("no-session", text(json!({"type": "join"}))),
        ("not-utf-8", b"{\"type\":\"waiting\",\"missing\":\"\xff\"}".to_vec()), ("lone-surrogate", br#"{"type":"waiting","missing":"\ud800"}"#.to_vec()),
        ("iteration-as-string", text(set(&resume, "/iteration", "1"))), ("negative-rows", text(set(&start, "/layout/rows", -1))),
        ("fractional-width", text(set(&start, "/layout/features/0", 1.5))), ("labels-as-number", text(set(&offer, "/holding/labels", 1))),
        ("rows-as-true", text(set(&start, "/layout/rows", true))), ("settings-as-list", text(set(&resume, "/settings", json!([])))),
        ("byte-order-mark", "\u{feff}{\"type\":\"ack\"}".into()),
        ("start-commitment-as-number", text(with(&start, json!({"noise_commitment": 1})))), ("offer-commitment-as-list", text(with(&offer, json!({"noise_commitment": [one]})))),
        ("error-as-false", text(json!({"type": "end", "error": false}))),
    ] {
        b.invalid(&format!("control-{id}"), Kind, "The body is no control message.", request(&frame(&body)?));
    }
    Ok(())
}

#[rustfmt::skip]
pub(super) fn matching(b: &mut Builder, draw: &mut Draw) -> Result<()> {
    b.spec = "20.1";
    let (key, ids) = (hex::encode(draw.seed()), mixed_ids(draw, 300));
    let request = |ids: Value| json!({"op": "match_ids", "id_key": key, "ids": ids});
    for (id, comment, lists) in [
        ("two", "Tokens are sorted as bytes with no sign.", json!([ids[..9], ids[4..12]])),
        ("three", "An id that one client lacks is left out.", json!([ids[..6], ids[2..8], ids[4..10]])),
        ("one", "A lone client keeps everything.", json!([ids[..3]])),
        ("near", "Ids are compared as they are spelled.", json!([["a", "1", "é", "b\0c", "z"], ["z", "A", "01", "e\u{301}", "b\0d"]])),
        ("not-trimmed", "White space is gone before this step, if at all.", json!([["a", "b "], [" a", "b "]])),
        ("nothing-common", "The result is empty, on which a run fails.", json!([ids[..2], ids[2..4]])),
        ("300", "Places pass a byte, and tokens share their first byte.", json!([ids, ids[250..]])),
    ] {
        b.valid(&format!("match-{id}"), comment, &[], request(lists));
    }
    b.spec = "14.13";
    b.invalid("match-too-many-clients", Limit, "There are 257 clients.", request(json!(vec![["a"]; 257])));
    b.spec = "16.1";
    b.invalid("match-repeated", Shape, "A client has an id twice.", request(json!([["a", "b", "a"], ["a"]])));
    Ok(())
}
