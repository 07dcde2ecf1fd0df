//! Compiles and runs the Rust examples of the README and the manual.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    attachments: "docs/attachments.md",
    calls: "docs/calls.md",
    check: "docs/check.md",
    command: "docs/command.md",
    encoding: "docs/encoding.md",
    faults: "docs/faults.md",
    generating: "docs/generating.md",
    json: "docs/json.md",
    recipes: "docs/recipes.md",
    routing: "docs/routing.md",
    subcodes: "docs/subcodes.md",
    messages: "docs/messages.md",
    schemas: "docs/schemas.md",
    servers: "docs/servers.md",
    transports: "docs/transports.md",
}
