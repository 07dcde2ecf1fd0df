//! The macros that generated code implements its traits with.
//!
//! Checked-in generated source invokes them, so every form stays accepted. Each function body and
//! impl here is checked by rustc for thousands of types, so there are as few as can be.

/// The table of a struct or enum.
#[doc(hidden)]
#[macro_export]
macro_rules! __table {
    ($name:ident, $kind:ident, $head:expr, [$($field:ident = $table:expr),*]) => {
        impl $crate::XmlType for $name {
            fn describe() -> &'static $crate::__private::Type {
                use $crate::__private::words::*;
                static TYPE: $crate::__private::Type = $crate::__private::Type::new(
                    ::core::stringify!($name $($field)*),
                    $crate::__private::Kind::$kind,
                    $head,
                    &[$($table),*],
                    $crate::__private::make::<$name>,
                );
                &TYPE
            }
        }
    };
}

/// Reflection and the blank value of a struct. `$whole` is its answer for a part that it does not have.
#[doc(hidden)]
#[macro_export]
macro_rules! __fields {
    ($name:ident, $whole:expr, $($index:literal $field:ident)*) => {
        impl $crate::__private::Value for $name {
            fn reflect_at(&self, index: usize) -> $crate::__private::Reflection<'_> {
                match index {
                    $($index => $crate::__private::Reflection::Part(&self.$field),)*
                    _ => $whole,
                }
            }

            fn reflect_at_mut(&mut self, index: usize) -> &mut $crate::__private::Part {
                match index {
                    $($index => &mut self.$field,)*
                    _ => $crate::__private::no_part_mut(),
                }
            }
        }

        impl $crate::__private::Blank for $name {
            fn blank() -> Self {
                Self { $($field: $crate::__private::Blank::blank(),)* }
            }
        }
    };
    ($name:ident: $base:ty, $whole:expr, $($index:literal $field:ident)*) => {
        impl $crate::__private::Value for $name {
            fn reflect_at(&self, index: usize) -> $crate::__private::Reflection<'_> {
                match index {
                    $($index => $crate::__private::Reflection::Part(&self.$field),)*
                    $crate::__private::BASE => $crate::__private::Reflection::Part(&self.base as &$base),
                    _ => $whole,
                }
            }

            fn reflect_at_mut(&mut self, index: usize) -> &mut $crate::__private::Part {
                match index {
                    $($index => &mut self.$field,)*
                    _ => &mut self.base as &mut $base,
                }
            }
        }

        impl $crate::__private::Blank for $name {
            fn blank() -> Self {
                Self { base: $crate::__private::Blank::blank(), $($field: $crate::__private::Blank::blank(),)* }
            }
        }
    };
}

/// A struct for a sequence, and the part that every struct shares.
#[doc(hidden)]
#[macro_export]
macro_rules! __sequence {
    ($name:ident $(: $base:ty)? = $head:expr; $($index:literal $field:ident = $table:expr;)*) => {
        $crate::__fields! {
            $name $(: $base)?,
            $crate::__private::Reflection::Whole($crate::__private::Shape::Struct(<Self as $crate::XmlType>::describe())),
            $($index $field)*
        }
        $crate::__table! { $name, Struct, $head $(.holds(<$base as $crate::XmlType>::describe))?, [$($field = $table),*] }
    };
}

/// A struct for a complex type. A list of ancestors follows the base where that is `Indirect`.
#[doc(hidden)]
#[macro_export]
macro_rules! __complex_type {
    ($name:ident $(: $base:ty $([$($ancestor:ty),*])?)? = $head:expr; $($fields:tt)*) => {
        $crate::__sequence! { $name $(: $base)? = $head; $($fields)* }
        $crate::__extends! { $name $(: $base $([$($ancestor),*])?)? }
    };
}

/// A struct for a complex type, whose table has this number in the listing of `$schema`.
#[doc(hidden)]
#[macro_export]
macro_rules! __listed {
    (
        $name:ident $(: $base:ty $([$($ancestor:ty),*])?)? = $number:literal in $schema:path;
        $($index:literal $field:ident),*
    ) => {
        impl $crate::__private::Listed for $name {}

        $crate::__fields! { $name $(: $base)?, $crate::__private::Reflection::Listed(&$schema, $number), $($index $field)* }
        $crate::__extends! { $name $(: $base $([$($ancestor),*])?)? }
    };
}

/// `Extends`, and for a derived struct `Deref`.
#[doc(hidden)]
#[macro_export]
macro_rules! __extends {
    ($name:ident) => {
        impl $crate::Extends<$name> for $name {}
    };
    ($name:ident: $base:ty) => {
        $crate::__derived! { $name: $base }

        // The parameter has a name that no generated type can have.
        impl<ancestor_: 'static> $crate::Extends<ancestor_> for $name where $base: $crate::Extends<ancestor_> {}
    };
    ($name:ident: $base:ty [$($ancestor:ty),*]) => {
        $crate::__derived! { $name: $base }

        // One impl each, so that rustc need not recurse through the whole chain.
        $(impl $crate::Extends<$ancestor> for $name {})*
    };
}

/// What a derived struct has, however it holds its base.
#[doc(hidden)]
#[macro_export]
macro_rules! __derived {
    ($name:ident: $base:ty) => {
        impl $crate::Extends<$name> for $name {}

        impl ::core::ops::Deref for $name {
            type Target = $base;

            #[inline]
            fn deref(&self) -> &$base {
                &self.base
            }
        }

        impl ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $base {
                &mut self.base
            }
        }
    };
}

/// A struct for a fault type.
#[doc(hidden)]
#[macro_export]
macro_rules! __fault_type {
    ($name:ident $(: $base:ty $([$($ancestor:ty),*])?)? = $head:expr; $($fields:tt)*) => {
        $crate::__complex_type! { $name $(: $base $([$($ancestor),*])?)? = $head.fault::<$name>(); $($fields)* }
        $crate::__error! { $name }
    };
}

/// `Display` and `Error` for a fault type, and `BaseFault` if that is named.
#[doc(hidden)]
#[macro_export]
macro_rules! __error {
    ($name:ident $(: $base_fault:ident)?) => {
        $(impl $crate::$base_fault for $name {})?

        impl ::core::fmt::Display for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::display_fault(self, f)
            }
        }

        impl ::std::error::Error for $name {
            fn source(&self) -> $crate::__private::Source<'_> {
                $crate::__private::first_cause(self)
            }
        }
    };
}

/// A struct for a fault type that is or descends from a `BaseFaultType`.
#[doc(hidden)]
#[macro_export]
macro_rules! __base_fault_type {
    ($name:ident $(: $base:ty $([$($ancestor:ty),*])?)? = $head:expr; $($fields:tt)*) => {
        $crate::__fault_type! { $name $(: $base $([$($ancestor),*])?)? = $head.base_fault::<$name>(); $($fields)* }

        impl $crate::BaseFault for $name {}
    };
}

/// Reflection for an enum whose variants each hold one value.
#[doc(hidden)]
#[macro_export]
macro_rules! __variants {
    ($name:ident, $blank:ident, $($index:literal $variant:ident)*) => {
        impl $crate::__private::Value for $name {
            fn reflect_at(&self, index: usize) -> $crate::__private::Reflection<'_> {
                let current: (usize, &$crate::__private::Part) = match self {
                    $(Self::$variant(value) => ($index, value),)*
                };
                $crate::__private::variant(<Self as $crate::XmlType>::describe(), current, index)
            }

            fn reflect_at_mut(&mut self, index: usize) -> &mut $crate::__private::Part {
                if !$crate::__private::is_variant(self, index) {
                    // Through a function each, so that this frame does not hold one value of each variant.
                    let blank: fn() -> Self = match index {
                        $($index => || Self::$variant($crate::__private::Blank::blank()),)*
                        _ => return $crate::__private::no_part_mut(),
                    };
                    *self = blank();
                }
                match self {
                    $(Self::$variant(value) => value,)*
                }
            }
        }

        impl $crate::__private::Blank for $name {
            fn blank() -> Self {
                Self::$blank($crate::__private::Blank::blank())
            }
        }
    };
}

/// An enum for a choice or a substitution group. The variant in brackets is one that does not recurse.
#[doc(hidden)]
#[macro_export]
macro_rules! __choice {
    ($name:ident [$blank:ident] = $head:expr; $($index:literal $variant:ident = $table:expr;)*) => {
        $crate::__variants! { $name, $blank, $($index $variant)* }
        $crate::__table! { $name, Choice, $head, [$($variant = $table),*] }

        impl $crate::OneOf for $name {}
    };
}

/// An enum for a union.
#[doc(hidden)]
#[macro_export]
macro_rules! __union_type {
    ($name:ident [$blank:ident] = $head:expr; $($index:literal $variant:ident = $table:expr;)*) => {
        $crate::__variants! { $name, $blank, $($index $variant)* }
        $crate::__table! { $name, Union, $head, [$($variant = $table),*] }
        $crate::__text_form! { $name }
    };
}

/// `Display` and `FromStr` in the spelling of XML.
#[doc(hidden)]
#[macro_export]
macro_rules! __text_form {
    ($name:ident) => {
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::display_simple(self, f)
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::Error> {
                $crate::__private::parse_simple(text)
            }
        }
    };
}

/// An enum of strings, whose last variant is `Unlisted`.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident [$blank:ident] = $head:expr; $($index:literal $variant:ident = $value:literal;)*) => {
        impl $crate::__private::Value for $name {
            fn reflect_at(&self, index: usize) -> $crate::__private::Reflection<'_> {
                let ty = <Self as $crate::XmlType>::describe();
                let number = match self {
                    $(Self::$variant => $index,)*
                    Self::Unlisted(value) => return $crate::__private::variant(ty, ($crate::__private::UNLISTED, value), index),
                };
                $crate::__private::Reflection::Whole($crate::__private::Shape::Variant(ty, number))
            }

            fn reflect_at_mut(&mut self, index: usize) -> &mut $crate::__private::Part {
                *self = match index {
                    $($index => Self::$variant,)*
                    _ => Self::Unlisted($crate::__private::Blank::blank()),
                };
                match self {
                    Self::Unlisted(value) => value,
                    _ => $crate::__private::no_part_mut(),
                }
            }
        }

        impl $crate::__private::Blank for $name {
            fn blank() -> Self {
                Self::$blank
            }
        }

        #[allow(dead_code)]
        impl $name {
            /// The value as it stands in XML.
            #[inline]
            pub fn as_str(&self) -> &str {
                $crate::__private::enumeration_text(self)
            }
        }

        $crate::__table! { $name, Enumeration, $head, [$($variant = listed($value)),*] }
        $crate::__text_form! { $name }
    };
}

/// The table of a type that is an alias in Rust: a list wrapper, a restriction, a list or a SOAP-encoded array.
#[doc(hidden)]
#[macro_export]
macro_rules! __alias {
    ($function:ident: $rust:ty as $names:literal = $head:expr; $field:expr) => {
        #[allow(dead_code)]
        pub(crate) fn $function() -> &'static $crate::__private::Type {
            use $crate::__private::words::*;
            static TYPE: $crate::__private::Type = $crate::__private::Type::new(
                $names,
                $crate::__private::Kind::Struct,
                $head.bare_list(),
                &[$field],
                $crate::__private::make::<$rust>,
            );
            &TYPE
        }
    };
    ($function:ident: $rust:ty = $kind:expr, $head:expr) => {
        #[allow(dead_code)]
        pub(crate) fn $function() -> &'static $crate::__private::Type {
            use $crate::__private::words::*;
            static TYPE: $crate::__private::Type = $crate::__private::Type::new(
                ::core::stringify!($rust),
                $kind,
                $head,
                &[],
                $crate::__private::make::<$rust>,
            );
            &TYPE
        }
    };
}

/// The value of `SCHEMA`.
#[doc(hidden)]
#[macro_export]
macro_rules! __schema {
    (types: [$($ty:expr,)*] elements: [$($element:expr,)*] $(pruned: [$($pruned:expr,)*])? $(structs: [$([$($rust:ty = $names:literal { $($word:ident $values:tt)* })*])*])?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Entry as entry_, Listed as listed_, words::*};
        static DECLARATIONS: $crate::__private::Declarations = $crate::__private::Declarations::new(
            &[$($ty),*],
            &[$($element),*],
            // A constant for each page, since rustc takes more than twice as long for one that is twice as large.
            &[$($({
                const PAGE: &[entry_] = &[$(entry_::Struct($names, <$rust as listed_>::make), $(entry_::$word $values,)*)*];
                PAGE
            }),*)?],
        )$(.with_pruned(&[$($pruned),*]))?;
        $crate::__register!(DECLARATIONS);
        DECLARATIONS.schema()
    }};
}

/// Without the feature `serde`, no list of schemas is kept.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declarations:ident) => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    (is_needed) => {
        ::core::compile_error!(
            "the option `serde` needs a cargo feature: in Cargo.toml, give wsdl-runtime `features = [\"serde\"]`"
        );
    };
    ($($anything:tt)*) => {};
}

/// The standard traits as calls into the runtime. rustc checks those faster than derived ones, and the table knows
/// which fields `Debug` must hide.
#[doc(hidden)]
#[macro_export]
macro_rules! __by_table {
    ($name:ident: Debug $(, Clone $(, $partial_eq:ident)?)?) => {
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::debug_value(self, f)
            }
        }

        $(
            impl ::core::clone::Clone for $name {
                #[inline]
                fn clone(&self) -> Self {
                    $crate::__private::clone_value(self)
                }
            }

            $(impl ::core::cmp::$partial_eq for $name {
                #[inline]
                fn eq(&self, other: &Self) -> bool {
                    $crate::__private::equal_values(self, other)
                }
            })?
        )?
    };
}
