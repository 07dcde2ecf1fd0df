//! The corpus under the options `plain`, `setters` and `prune_subtypes`.

use wsdl_codegen::__private::explore;
use wsdl_codegen::Config;
use wsdl_tests::{Folder, shared};

use crate::driver::{self, Validity};
use crate::{agreement, conclude, corpus};

#[test]
#[ignore = "needs WSDL_SHARED"]
fn the_corpus_compiles_with_every_option_and_plain_messages_stay_valid() {
    let (entries, cases) = corpus();
    let config =
        Config::new().catalog(shared("corpus/catalog.xml")).plain(true).setters(true).prune_subtypes(true).serde(true);
    let mut contracts = Vec::from_iter(entries.iter().map(|entry| (config.clone(), entry.clone())));
    // Pruning has an effect only beside a `keep_` option.
    for entry in &entries {
        let first =
            explore(&config, std::slice::from_ref(entry), |it, _| Ok(it.operations().next().map(|it| it.full_name())));
        contracts.extend(first.unwrap().map(|name| (config.clone().keep_operation(name), entry.clone())));
    }
    let (outcomes, folder) = (driver::run_each("options", &contracts, 13, &cases), Folder::with(&[]));
    let results = cases.iter().zip(outcomes).map(|(case, outcome)| {
        let result = outcome.and_then(|outcome| match case.contract.filter(|_| case.validity == Validity::Valid) {
            // The command reads without the options.
            Some(index) => {
                match &agreement::validate(&entries[index], &[&folder.write("written.xml", outcome.xml)], &[])[0] {
                    verdict if verdict["ok"] == true => Ok(()),
                    verdict => Err(verdict["errors"].to_string()),
                }
            }
            None => Ok(()),
        });
        (case.document.display().to_string(), result)
    });
    conclude("messages under `plain`", results.collect());
}
