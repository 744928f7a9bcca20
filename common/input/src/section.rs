//! Settings are declared once, with `section!`. Files, `--set`, sweeps, schemas
//! and error messages all work from that declaration.

use serde_json::Value as Json;

use crate::{Assignment, Node, Place, Result, Setting};

/// A struct declared with `section!`.
pub trait Section {
    /// Its settings, in the order of declaration.
    fn declared(&self) -> &'static [Setting];
    /// The value of one of its settings. It is null for an optional one that is not set, and `None`
    /// for a key of another section.
    fn value(&self, key: &str) -> Option<Json>;
    /// False for an optional setting that is not set.
    fn is_set(&self, key: &str) -> bool;
    /// Stores a value that the setting's rule gave. Keys of other sections are ignored.
    fn store(&mut self, key: &str, value: &Json);
}

/// A group of sections.
pub trait Settings {
    /// The sections.
    fn sections(&self) -> Vec<&dyn Section>;
    /// The same sections, to change.
    fn sections_mut(&mut self) -> Vec<&mut dyn Section>;

    /// Every setting of the group.
    fn catalogue(&self) -> Vec<&'static Setting> {
        self.sections().into_iter().flat_map(|section| section.declared()).collect()
    }

    /// Whether a setting belongs to the group.
    fn has(&self, setting: &Setting) -> bool {
        self.sections().into_iter().any(|section| section.value(setting.key).is_some())
    }

    /// The value of a setting; null where an optional one is not set.
    fn get(&self, key: &str) -> Json {
        self.sections().into_iter().find_map(|section| section.value(key)).unwrap_or_default()
    }

    /// Checks values that a Rust program has set directly, and so have not passed their rules.
    ///
    /// # Errors
    /// If a value breaks its rule. The error names the first such setting.
    fn check_rules(&self) -> Result<()> {
        let place = Place::new("the settings");
        for section in self.sections() {
            for setting in section.declared() {
                let value = section.value(setting.key).unwrap_or_default();
                // JSON turns NaN into null, so only a null that is really `None` may pass.
                if !value.is_null() || section.is_set(setting.key) {
                    let node = Node::from_json(value, &place);
                    setting.rule.read(&node).map_err(|error| error.about(setting.key))?;
                }
            }
        }
        Ok(())
    }

    /// Stores an assignment if it belongs to this group.
    fn assign(&mut self, assignment: &Assignment) {
        for section in self.sections_mut() {
            section.store(assignment.setting.key, &assignment.value);
        }
    }
}

/// Declares a struct of settings: for each its documentation, type, default and
/// [`Rule`](crate::Rule). `since 2` marks a setting that files of format 1 lack.
#[doc(hidden)]
#[macro_export]
macro_rules! section {
    (
        $(#[doc = $doc:literal])*
        $visibility:vis struct $name:ident in $prefix:literal {
            $(
                $(#[doc = $field_doc:literal])+
                $field:ident: $type:ty = $default:expr, $rule:expr $(, since $format:literal)?;
            )+
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[doc = $field_doc])+ pub $field: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl $crate::Section for $name {
            fn declared(&self) -> &'static [$crate::Setting] {
                static DECLARED: &[$crate::Setting] = &[$($crate::Setting {
                    key: concat!($prefix, stringify!($field)),
                    doc: concat!($($field_doc),+).trim_ascii(),
                    rule: $rule,
                    format: *[1, $($format)?].last().unwrap(),
                }),+];
                DECLARED
            }

            fn value(&self, key: &str) -> Option<$crate::serde_json::Value> {
                match key.strip_prefix($prefix)? {
                    $(stringify!($field) => $crate::serde_json::to_value(&self.$field).ok(),)+
                    _ => None,
                }
            }

            fn is_set(&self, key: &str) -> bool {
                // The macro cannot see whether a type is an `Option`. But only an `Option` can be
                // read from null, and it then is `None`.
                match key.strip_prefix($prefix) {
                    $(Some(stringify!($field)) => {
                        let null = $crate::serde_json::Value::Null;
                        let unset = $crate::serde_json::from_value::<$type>(null);
                        !unset.is_ok_and(|unset| unset == self.$field)
                    })+
                    _ => false,
                }
            }

            fn store(&mut self, key: &str, value: &$crate::serde_json::Value) {
                match key.strip_prefix($prefix) {
                    $(Some(stringify!($field)) => {
                        self.$field = $crate::serde::Deserialize::deserialize(value)
                            .expect("a rule gives values of its field's type");
                    })+
                    _ => {}
                }
            }
        }
    };
}

/// Declares an enum whose variants users choose by name, for [`Rule::Choice`](crate::Rule::Choice).
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    (
        $(#[doc = $doc:literal])*
        $visibility:vis enum $name:ident {
            $($(#[doc = $variant_doc:literal])+ $variant:ident = $word:literal,)+
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        $visibility enum $name {
            $($(#[doc = $variant_doc])+ #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            /// Every variant.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];
            /// The names by which users choose the variants, in the order of `ALL`.
            #[doc(hidden)]
            pub const NAMES: &'static [&'static str] = &[$($word),+];

            /// The name by which users choose this variant.
            pub const fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::InputError;

            fn from_str(written: &str) -> std::result::Result<Self, Self::Err> {
                let normal = $crate::normal_key(written);
                let found = Self::ALL.iter().find(|each| $crate::normal_key(each.name()) == normal);
                found.copied().ok_or_else(|| $crate::unknown_name("name", written, Self::NAMES))
            }
        }
    };
}
