//! Which messages are wanted (glDebugMessageControl).

use rustc_hash::FxHashMap;

use super::Message;
use crate::gl::prelude::*;

const SOURCES: [GLenum; 6] = [
    GL_DEBUG_SOURCE_API,
    GL_DEBUG_SOURCE_WINDOW_SYSTEM,
    GL_DEBUG_SOURCE_SHADER_COMPILER,
    GL_DEBUG_SOURCE_THIRD_PARTY,
    GL_DEBUG_SOURCE_APPLICATION,
    GL_DEBUG_SOURCE_OTHER,
];
pub const KINDS: [GLenum; 9] = [
    GL_DEBUG_TYPE_ERROR,
    GL_DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    GL_DEBUG_TYPE_PORTABILITY,
    GL_DEBUG_TYPE_PERFORMANCE,
    GL_DEBUG_TYPE_OTHER,
    GL_DEBUG_TYPE_MARKER,
    GL_DEBUG_TYPE_PUSH_GROUP,
    GL_DEBUG_TYPE_POP_GROUP,
];
pub const SEVERITIES: [GLenum; 4] =
    [GL_DEBUG_SEVERITY_LOW, GL_DEBUG_SEVERITY_MEDIUM, GL_DEBUG_SEVERITY_HIGH, GL_DEBUG_SEVERITY_NOTIFICATION];

/// A bit for each entry of `SEVERITIES`.
type Severities = u8;
const ALL: Severities = 0b1111;
const ALL_BUT_LOW: Severities = 0b1110;

/// Each may be GL_DONT_CARE.
pub struct MessageClass {
    pub source: GLenum,
    pub kind: GLenum,
    pub severity: GLenum,
}

/// What is wanted of the messages of one source and type.
#[derive(Clone)]
struct Wanted {
    by_default: Severities,
    by_id: FxHashMap<GLuint, Severities>,
}

/// By source and type. It has entries only for those that the program has mentioned.
#[derive(Clone, Default)]
pub struct Filter(FxHashMap<[GLenum; 2], Wanted>);

fn selected(name: GLenum, all: &[GLenum]) -> GlResult<&[GLenum]> {
    let one = all.iter().find(|&&known| known == name).map(std::slice::from_ref);
    one.or((name == GL_DONT_CARE).then_some(all))
        .ok_or_else(|| invalid_enum!("{} does not select messages", Enum(name)))
}

fn severity_bits(severities: &[GLenum]) -> Severities {
    (0..SEVERITIES.len()).map(|index| u8::from(severities.contains(&SEVERITIES[index])) << index).sum()
}

impl Filter {
    pub fn allows(&self, message: &Message) -> bool {
        let of_id = |wanted: &Wanted| *wanted.by_id.get(&message.id).unwrap_or(&wanted.by_default);
        self.0.get(&[message.source, message.kind]).map_or(ALL_BUT_LOW, of_id) & severity_bits(&[message.severity]) != 0
    }

    pub fn control(
        &mut self,
        MessageClass { source, kind, severity }: MessageClass,
        ids: &[GLuint],
        enabled: bool,
    ) -> GlResult {
        let sources = selected(source, &SOURCES)?;
        let kinds = selected(kind, &KINDS)?;
        let severities = severity_bits(selected(severity, &SEVERITIES)?);
        let allows_ids = sources.len() == 1 && kinds.len() == 1 && severities == ALL;
        require!(ids.is_empty() || allows_ids, invalid_operation, "ids need one source, one type and no severity");
        for key in sources.iter().flat_map(|&source| kinds.iter().map(move |&kind| [source, kind])) {
            let wanted = self.0.entry(key).or_insert(Wanted { by_default: ALL_BUT_LOW, by_id: FxHashMap::default() });
            wanted.by_id.try_reserve(ids.len())?;
            wanted.by_id.extend(ids.iter().map(|&id| (id, if enabled { ALL } else { 0 })));
            if ids.is_empty() {
                for bits in wanted.by_id.values_mut().chain([&mut wanted.by_default]) {
                    *bits = if enabled { *bits | severities } else { *bits & !severities };
                }
            }
        }
        Ok(())
    }
}
