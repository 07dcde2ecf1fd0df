fn main() -> Result<(), wsdl_codegen::Error> {
    wsdl_codegen::compile("library.wsdl")
}
