//! What the runner does with subjects besides judging them.

pub mod bench;
pub mod compare;
pub mod drift;
pub mod sweep;
pub mod vectors;

use crate::subject::{Identity, KernelFault, Subject};

/// One of the two subjects of a result.
#[derive(serde::Serialize)]
pub struct Party {
    pub name: String,
    pub sha256: Option<String>,
    #[serde(flatten)]
    pub identity: Identity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<KernelFault>,
}

impl Party {
    fn new(Subject { target, identity, .. }: &Subject, fault: Option<KernelFault>) -> Self {
        Self {
            name: target.name.clone(),
            sha256: identity.sha256(),
            identity: identity.clone(),
            fault,
        }
    }
}
