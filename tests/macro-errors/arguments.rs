wsdl_macros::include_wsdl!();
wsdl_macros::include_wsdl!(service.wsdl);
wsdl_macros::include_wsdl!(42);
wsdl_macros::wsdl! { faults_only = true }
wsdl_macros::wsdl! { "service.wsdl" }
wsdl_macros::wsdl! { path = "a.wsdl", inline = "<a/>" }
wsdl_macros::wsdl! { path = "a.wsdl", path = "b.wsdl" }
wsdl_macros::wsdl! { path = "a.wsdl", fault_only = true }
wsdl_macros::wsdl! { path = "a.wsdl", faults_only = "yes" }
wsdl_macros::wsdl! { path = "a.wsdl", rename = { "a" = "b" } }

fn main() {}
