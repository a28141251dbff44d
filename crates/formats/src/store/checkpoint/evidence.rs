//! What a checkpoint keeps of a proof.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::store::journal::Extent;

/// Where the proof of the saved work is. Without a proof it has neither.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Evidence {
    /// So much of a certificate.
    pub certificate: Option<Extent>,
    /// The state of a checker that has seen it all.
    pub checker: Option<Binary>,
}

impl Evidence {
    pub(super) fn kinds(&self) -> Kinds {
        Kinds { certificate: self.certificate.is_some(), check: self.checker.is_some() }
    }
}

/// What a run does with its proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds {
    /// It writes it to a file.
    pub certificate: bool,
    /// It checks it as it goes.
    pub check: bool,
}

impl Kinds {
    /// Why a run of these kinds cannot go on from a checkpoint of the `saved` ones, if it cannot.
    pub(super) fn misfit(self, saved: Self) -> Option<String> {
        let flags = match (saved.certificate, saved.check) {
            (false, false) => "without a proof, so it goes on only without --certificate and --check",
            (true, false) => "with --certificate alone, so it goes on only with just that",
            (false, true) => "with --check alone, so it goes on only with just that",
            (true, true) => "with --certificate and --check, so it goes on only with both",
        };
        (self != saved).then(|| format!("the checkpoint was made {flags}"))
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredProof {
    pub(super) evidence: Evidence,
    /// One for each prefix.
    pub(super) names: Vec<u64>,
    pub(super) next_name: u64,
}

/// Bytes, stored in Base64.
#[derive(Clone, Debug)]
pub struct Binary(pub Vec<u8>);

impl Serialize for Binary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Binary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BASE64_STANDARD.decode(String::deserialize(deserializer)?).map(Self).map_err(de::Error::custom)
    }
}
