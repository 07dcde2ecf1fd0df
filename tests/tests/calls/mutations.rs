//! After one change to the structure of a reply, every text is in its right field, or the reader says that it is not.

use fastrand::Rng;
use wsdl_runtime::call::{Reply, Response};
use wsdl_runtime::{DecodeOptions, Deviation};

use crate::accounts::*;

#[derive(Clone)]
struct Tree {
    prefix: &'static str,
    name: String,
    attributes: &'static str,
    /// The field that its text belongs in, and that text.
    text: Option<(&'static str, String)>,
    children: Vec<Tree>,
}

/// Each text with its field.
type Texts = Vec<(&'static str, String)>;

fn element(prefix: &'static str, name: &str, children: Vec<Tree>) -> Tree {
    Tree { prefix, name: name.into(), attributes: "", text: None, children }
}

fn leaf(prefix: &'static str, name: &str, field: &'static str, random: &mut Rng) -> Tree {
    Tree { text: Some((field, random.u32(..1_000_000).to_string())), ..element(prefix, name, Vec::new()) }
}

fn some(random: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> Tree) -> Vec<Tree> {
    (0..random.usize(..=most)).map(|_| make(random)).collect()
}

impl Tree {
    fn xml(&self) -> String {
        let Self { prefix, name, attributes, text, children } = self;
        let content: String = text.iter().map(|(_, text)| text.clone()).chain(children.iter().map(Self::xml)).collect();
        format!("<{prefix}{name} {attributes}>{content}</{prefix}{name}>")
    }

    fn texts(&self) -> Texts {
        self.text.iter().cloned().chain(self.children.iter().flat_map(Self::texts)).collect()
    }

    fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }
}

fn entry(prefix: &'static str, name: &str, random: &mut Rng) -> Tree {
    let fields = [("payee", 1), ("amount", 1), ("tag", 3)];
    let children = fields.into_iter().flat_map(|(field, most)| some(random, most, |it| leaf("t:", field, field, it)));
    element(prefix, name, children.collect())
}

const OPERATIONS: [&str; 6] = ["Statement", "balance", "split", "entry", "words", "entries"];

fn reply_to(operation: &str, random: &mut Rng) -> Tree {
    let array = |attributes, items| Tree { attributes, ..element("", "return", items) };
    let parts = match operation {
        "Statement" => {
            let owner = some(random, 1, |it| leaf("t:", "owner", "owner", it));
            let entries = some(random, 3, |it| entry("t:", "entry", it));
            let years = some(random, 3, |it| leaf("t:", "year", "year", it));
            return element("t:", operation, [owner, entries, years].concat());
        }
        "balance" => vec![leaf("", "return", "balance", random)],
        "split" => vec![leaf("", "share", "share", random), leaf("", "rest", "rest", random)],
        "entry" => vec![entry("", "return", random)],
        "words" => vec![array("e:arrayType='xs:string[]'", some(random, 3, |it| leaf("", "item", "word", it)))],
        _ => vec![array("e:arrayType='t:Entry[]'", some(random, 3, |it| entry("", "item", it)))],
    };
    element("t:", &format!("{operation}Response"), parts)
}

/// Changes the element with this number, counted in document order.
fn mutate(siblings: &mut Vec<Tree>, mut number: usize, random: &mut Rng) {
    let mut index = 0;
    while number >= siblings[index].size() {
        number -= siblings[index].size();
        index += 1;
    }
    if number > 0 {
        return mutate(&mut siblings[index].children, number - 1, random);
    }
    let mut chosen = siblings[index].clone();
    let other_name = random
        .choice(["extra", "Result", "Error", "Response", "item", &chosen.name.to_uppercase()])
        .unwrap()
        .to_owned();
    let replacement = match random.usize(..6) {
        0 => Vec::new(),
        1 => vec![chosen.clone(), Tree { prefix: random.choice(["", "t:", "o:"]).unwrap(), ..chosen }],
        2 => vec![Tree { name: other_name, ..chosen }],
        3 => vec![Tree { prefix: random.choice(["", "t:", "o:"]).unwrap(), ..chosen }],
        4 => vec![element(chosen.prefix, &other_name, vec![chosen])],
        _ => std::mem::take(&mut chosen.children),
    };
    siblings.splice(index..=index, replacement);
}

fn texts_of(entry: &Entry) -> Texts {
    let payee = entry.payee.iter().map(|payee| ("payee", payee.clone()));
    let amount = entry.amount.iter().map(|amount| ("amount", amount.value.clone()));
    payee.chain(amount).chain(entry.tag.iter().map(|tag| ("tag", tag.clone()))).collect()
}

/// The texts of the output, and whether a loss is reported. `None` for an error.
fn read(operation: &str, options: DecodeOptions, body: &[Tree]) -> Option<(Texts, bool)> {
    fn flatten<O, E>(result: Result<Reply<O>, E>, texts: impl Fn(&O) -> Texts) -> Option<(Texts, bool)> {
        result.ok().map(|reply| (texts(reply.output()), reply.deviations().iter().any(Deviation::is_loss)))
    }
    let response = Response::new(200, envelope("", &body.iter().map(Tree::xml).collect::<String>()));
    let (teller, clerk) =
        (teller::Client::new(endpoint(options.clone())), clerk::Client::new(endpoint(options.clone())));
    match operation {
        "Statement" => flatten(office::Client::new(endpoint(options)).statement().read(response), |output| {
            let Statement { owner, entry, year, .. } = &output.body;
            let (owner, years) =
                (owner.iter().map(|it| ("owner", it.clone())), year.iter().map(|it| ("year", it.to_string())));
            owner.chain(entry.iter().flat_map(texts_of)).chain(years).collect()
        }),
        "balance" => {
            flatten(teller.balance(&Default::default()).read(response), |it| vec![("balance", it.r#return.to_string())])
        }
        "split" => flatten(teller.split(&Default::default()).read(response), |it| {
            vec![("share", it.share.to_string()), ("rest", it.rest.to_string())]
        }),
        "entry" => flatten(teller.entry(&Default::default()).read(response), |it| texts_of(&it.r#return)),
        "words" => flatten(clerk.words(&Default::default()).read(response), |it| {
            it.r#return.iter().map(|word| ("word", word.clone())).collect()
        }),
        _ => flatten(clerk.entries(&Default::default()).read(response), |it| {
            it.r#return.iter().flat_map(texts_of).collect()
        }),
    }
}

#[test]
fn a_changed_reply_is_read_whole_or_is_known_not_to_be() {
    let (mut whole, mut lossy, mut refused) = (0, 0, 0);
    for seed in 0..6000 {
        let random = &mut Rng::with_seed(seed);
        let (operation, other) = (random.choice(OPERATIONS).unwrap(), random.choice(OPERATIONS).unwrap());
        let mut body = vec![reply_to(operation, random)];
        assert_eq!(read(operation, DecodeOptions::new().lossless(true), &body), Some((body[0].texts(), false)));
        // A client knows only the operations of its own port type.
        let is_teller = |name: &str| matches!(name, "balance" | "split" | "entry");
        if other != operation
            && (is_teller(other) == is_teller(operation) || other == "Statement")
            && random.usize(..7) == 0
        {
            let swapped = [reply_to(other, random)];
            assert_eq!(read(operation, DecodeOptions::new(), &swapped), None, "{operation}: {}", swapped[0].xml());
            continue;
        }
        let number = random.usize(..body[0].size());
        mutate(&mut body, number, random);

        let texts: Texts = body.iter().flat_map(Tree::texts).collect();
        let shown = format!("seed {seed}, {operation}: {}", body.iter().map(Tree::xml).collect::<String>());
        let lossless = read(operation, DecodeOptions::new().lossless(true), &body);
        match read(operation, DecodeOptions::new(), &body) {
            Some((found, false)) => {
                assert_eq!((&found, &lossless), (&texts, &Some((texts.clone(), false))), "{shown}");
                whole += 1;
            }
            lenient => {
                assert_eq!(lossless, None, "{shown}");
                *(if lenient.is_some() { &mut lossy } else { &mut refused }) += 1;
            }
        }
    }
    assert!(whole > 1000 && lossy > 300 && refused > 1000, "{whole} whole, {lossy} lossy, {refused} refused");
}
