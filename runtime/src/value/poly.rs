//! Inheritance: the [`Extends`] trait, and the box that holds any descendant.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::dynamic::{Dynamic, Refinement};
use crate::value::reflect::{self, Blank, Part, Reflected, Reflection, Shape, Value, XmlType};
use crate::value::table::Type;
use crate::xml::QName;

/// A type that is `B` or derives from it. Generated structs implement it for themselves and for
/// every ancestor.
///
/// ```
/// # use wsdl_runtime::{AnyType as StorageFaultType, Extends};
/// fn log(fault: &impl Extends<StorageFaultType>) {
///     let storage: &StorageFaultType = fault.upcast();
///     println!("{storage:?}");
/// }
/// ```
pub trait Extends<B: 'static>: Reflected {
    /// Borrows the `B` inside.
    fn upcast(&self) -> &B {
        reflect::ancestor(self.reflected()).expect(HOLDS_ITS_BASE)
    }

    /// Borrows the `B` inside, to change it.
    fn upcast_mut(&mut self) -> &mut B {
        reflect::ancestor_mut(self.reflected_mut()).expect(HOLDS_ITS_BASE)
    }
}

/// A `T` or any descendant of it, chosen by `xsi:type`. It derefs to `T`.
///
/// ```
/// # use wsdl_runtime::{AnyType as StorageFaultType, AnyType as QuotaFaultType, Poly};
/// # let quota = QuotaFaultType::default();
/// let fault: Poly<StorageFaultType> = Poly::new(quota);
/// assert!(fault.downcast_ref::<QuotaFaultType>().is_some());
/// ```
pub struct Poly<T> {
    pub(crate) inner: Dynamic,
    /// A function type, so that proving `Send` does not recurse through a whole contract.
    base: PhantomData<fn() -> T>,
}

impl<T> Poly<T> {
    pub(crate) fn wrap(inner: Dynamic) -> Self {
        Self { inner, base: PhantomData }
    }

    /// Boxes a `T`, a descendant, or the content of another `Poly`.
    pub fn new<U: Extends<T>>(value: U) -> Self
    where
        T: 'static,
    {
        Self::boxing(Box::new(value).into_reflected())
    }

    fn boxing(value: Box<dyn Value>) -> Self {
        // Another `Poly` brings its own type along.
        let ty = reflect::table_of_struct(&*value);
        Self::wrap(Dynamic::new(value, ty))
    }

    /// The value as a `U`, if it is one or descends from one.
    pub fn downcast_ref<U: XmlType>(&self) -> Option<&U> {
        reflect::ancestor(&*self.inner.value)
    }

    /// The value as a `U` to change, if it is one or descends from one.
    pub fn downcast_mut<U: XmlType>(&mut self) -> Option<&mut U> {
        reflect::ancestor_mut(&mut *self.inner.value)
    }

    /// Takes the value as a `U`, or gives it back. Of a descendant of `U`, the fields that it adds are dropped.
    pub fn downcast<U: XmlType>(mut self) -> Result<U, Self> {
        self.inner.take().ok_or(self)
    }

    /// Whether the value is a `U` or descends from one.
    pub fn is<U: XmlType>(&self) -> bool {
        self.downcast_ref::<U>().is_some()
    }

    /// The name of the value's own type, known here or not. `None` for an anonymous type.
    pub fn type_name(&self) -> Option<QName> {
        self.inner.type_name()
    }

    /// What the value carries beyond `T` when its `xsi:type` is not known here.
    pub fn unknown_refinement(&self) -> Option<&Refinement> {
        self.inner.unknown_refinement()
    }
}

const HOLDS_ITS_BASE: &str = "only a descendant of T implements Extends<T>, or is put in a Poly<T>";

impl<T: 'static> Deref for Poly<T> {
    type Target = T;

    fn deref(&self) -> &T {
        reflect::ancestor(&*self.inner.value).expect(HOLDS_ITS_BASE)
    }
}

impl<T: 'static> DerefMut for Poly<T> {
    fn deref_mut(&mut self) -> &mut T {
        reflect::ancestor_mut(&mut *self.inner.value).expect(HOLDS_ITS_BASE)
    }
}

impl<T: Extends<T>> From<T> for Poly<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: Extends<T> + Default> Default for Poly<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<B: 'static, T: Extends<B>> Extends<B> for Poly<T> {
    fn upcast(&self) -> &B {
        T::upcast(self)
    }

    fn upcast_mut(&mut self) -> &mut B {
        T::upcast_mut(self)
    }
}

impl<T> Clone for Poly<T> {
    fn clone(&self) -> Self {
        Self::wrap(self.inner.clone())
    }
}

impl<T> PartialEq for Poly<T> {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl<T> fmt::Debug for Poly<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl<T> Blank for Poly<T> {
    fn blank() -> Self {
        Self::wrap(Dynamic::unset())
    }
}

impl<T: 'static> Value for Poly<T> {
    fn reflect_at(&self, index: usize) -> Reflection<'_> {
        if index == 0 { Reflection::Part(&self.inner) } else { Reflection::Whole(Shape::Poly) }
    }

    fn reflect_at_mut(&mut self, _: usize) -> &mut Part {
        &mut self.inner
    }
}

impl<T: XmlType> XmlType for Poly<T> {
    fn describe() -> &'static Type {
        T::describe()
    }
}

/// A box that rustc does not look into. An extension chain of more than 32 levels holds its base
/// in one at intervals, which keeps the chain within rustc's recursion limit.
///
/// ```
/// # use wsdl_runtime::{AnyType as Level32, Indirect};
/// let base: Indirect<Level32> = Level32::default().into();
/// assert!(base.children.is_empty());
/// ```
pub struct Indirect<T>(Poly<T>);

impl<T: Extends<T>> From<T> for Indirect<T> {
    fn from(value: T) -> Self {
        Self(Poly::new(value))
    }
}

impl<T: Extends<T> + Default> Default for Indirect<T> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T: 'static> Deref for Indirect<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: 'static> DerefMut for Indirect<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T> Clone for Indirect<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Indirect<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> fmt::Debug for Indirect<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: Value + Blank> Blank for Indirect<T> {
    fn blank() -> Self {
        Self(Poly::boxing(reflect::make::<T>()))
    }
}
