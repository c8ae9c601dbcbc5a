//! What the samplers work out once for a texture, on whichever thread samples it first.
//!
//! It depends on the texture's state and on the shapes of its images, never on their texels.

use once_cell::race::OnceBox;

use super::batch::BatchTexture;
use super::bytes::ByteTexture;
use crate::Texture;

#[derive(Default)]
pub struct Prepared {
    bytes: OnceBox<Option<ByteTexture>>,
    batch: OnceBox<BatchTexture>,
}

impl Texture {
    /// None if it needs another sampler.
    #[inline(always)]
    pub(crate) fn as_bytes(&self) -> Option<&ByteTexture> {
        self.prepared.bytes.get_or_init(|| Box::new(ByteTexture::new(self))).as_ref()
    }

    #[inline(always)]
    pub(super) fn for_batches(&self) -> &BatchTexture {
        self.prepared.batch.get_or_init(|| Box::new(BatchTexture::new(self)))
    }
}

/// A copy of a texture may be changed, so it starts afresh.
impl Clone for Prepared {
    fn clone(&self) -> Prepared {
        Prepared::default()
    }
}

/// It adds nothing to the rest of a texture.
impl PartialEq for Prepared {
    fn eq(&self, _: &Prepared) -> bool {
        true
    }
}

impl std::fmt::Debug for Prepared {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Prepared")
    }
}
