//! The built-in types of XML Schema.

use super::TypeId;

#[derive(Debug)]
pub(crate) struct Builtin {
    pub name: &'static str,
    /// Its table in the runtime's `xs` module.
    pub table: &'static str,
    pub values: Values,
}

/// What the values of a built-in type are. Types that differ only in their facets have the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Values {
    Any,
    String,
    Strings,
    Bytes,
    QName,
    Integer,
    Decimal,
    Boolean,
    F32,
    F64,
    I64,
    I32,
    I16,
    I8,
    U64,
    U32,
    U16,
    U8,
    Duration,
    DateTime,
    Date,
    Time,
    GYear,
    GYearMonth,
    GMonth,
    GMonthDay,
    GDay,
}

macro_rules! builtins {
    ($($values:ident: $($name:literal $table:ident),*;)*) => {
        pub(crate) const BUILTINS: &[Builtin] =
            &[$($(Builtin { name: $name, table: stringify!($table), values: Values::$values },)*)*];
    };
}

builtins! {
    Any: "anyType" any_type;
    String: "anySimpleType" any_simple_type, "string" string, "normalizedString" normalized_string, "token" token,
        "language" language, "NMTOKEN" nmtoken, "Name" name, "NCName" nc_name, "ID" id, "IDREF" idref, "ENTITY" entity,
        "anyURI" any_uri;
    Strings: "NMTOKENS" nmtokens, "IDREFS" idrefs, "ENTITIES" entities;
    Bytes: "base64Binary" base64_binary, "hexBinary" hex_binary;
    QName: "QName" qname, "NOTATION" notation;
    Integer: "integer" integer, "nonPositiveInteger" non_positive_integer, "negativeInteger" negative_integer,
        "nonNegativeInteger" non_negative_integer, "positiveInteger" positive_integer;
    Decimal: "decimal" decimal;
    Boolean: "boolean" boolean;
    F32: "float" float;
    F64: "double" double;
    I64: "long" long;
    I32: "int" int;
    I16: "short" short;
    I8: "byte" byte;
    U64: "unsignedLong" unsigned_long;
    U32: "unsignedInt" unsigned_int;
    U16: "unsignedShort" unsigned_short;
    U8: "unsignedByte" unsigned_byte;
    Duration: "duration" duration;
    DateTime: "dateTime" date_time;
    Date: "date" date;
    Time: "time" time;
    GYear: "gYear" g_year;
    GYearMonth: "gYearMonth" g_year_month;
    GMonth: "gMonth" g_month;
    GMonthDay: "gMonthDay" g_month_day;
    GDay: "gDay" g_day;
}

impl TypeId {
    pub const ANY: Self = Self(0);
    pub const ANY_SIMPLE: Self = Self(1);
    pub const STRING: Self = Self(2);
    /// `soapenc:Array`, which follows the built-in types.
    pub const ARRAY: Self = Self(BUILTINS.len());

    pub fn find_builtin(name: &str) -> Option<Self> {
        BUILTINS.iter().position(|builtin| builtin.name == name).map(Self)
    }

    /// A built-in type that the compiler itself names.
    pub fn builtin(name: &'static str) -> Self {
        Self::find_builtin(name).unwrap_or(Self::ANY)
    }

    pub fn as_builtin(self) -> Option<&'static Builtin> {
        BUILTINS.get(self.0)
    }
}
