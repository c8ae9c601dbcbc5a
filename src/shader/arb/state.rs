//! The bindings that start with `state`.

use super::{Assembler, Result, Vector};
use crate::limits::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_PROGRAM_MATRICES, MAX_TEXTURE_COORDS};
use crate::{MatrixName, Reflectance, State};

const REFLECTANCES: [(&str, Reflectance); 3] =
    [("ambient", Reflectance::Ambient), ("diffuse", Reflectance::Diffuse), ("specular", Reflectance::Specular)];

impl Assembler<'_> {
    pub(super) fn state_binding(&mut self, in_array: bool) -> Result<Vec<Vector>> {
        let common = ["matrix", "material", "light", "lightmodel", "lightprod", "fog"];
        let by_stage: &[&str] = if self.is_vertex() { &["texgen", "clip", "point"] } else { &["texenv", "depth"] };
        let state = match self.item(&[&common, by_stage].concat())? {
            "matrix" => return self.matrix_rows(in_array),
            "material" => self.material()?,
            "light" => self.light()?,
            "lightmodel" => match self.scanner.optional_member(&[("ambient", State::LightModelAmbient)]) {
                Some(state) => state,
                None => {
                    let side = self.side();
                    self.scanner.member(&[("scenecolor", State::SceneColor(side))])?
                }
            },
            "lightprod" => {
                State::LightProduct(self.scanner.index(MAX_LIGHTS)?, self.side(), self.scanner.member(&REFLECTANCES)?)
            }
            "fog" => self.scanner.member(&[("color", State::FogColor), ("params", State::FogParameters)])?,
            "texgen" => {
                let unit = self.scanner.optional_index(MAX_TEXTURE_COORDS)?;
                let plane = if self.item(&["eye", "object"])? == "eye" { State::EyePlane } else { State::ObjectPlane };
                plane(unit, self.scanner.member(&[("s", 0), ("t", 1), ("r", 2), ("q", 3)])?)
            }
            "clip" => {
                let plane = self.scanner.index(MAX_CLIP_PLANES)?;
                self.scanner.member(&[("plane", State::ClipPlane(plane))])?
            }
            "point" => self.scanner.member(&[("size", State::PointSize), ("attenuation", State::PointAttenuation)])?,
            "texenv" => {
                let unit = self.scanner.optional_index(MAX_TEXTURE_COORDS)?;
                self.scanner.member(&[("color", State::TextureEnvironmentColor(unit))])?
            }
            _ => self.scanner.member(&[("range", State::DepthRange)])?,
        };
        Ok(vec![self.state_vector(state)])
    }

    fn material(&mut self) -> Result<State> {
        let side = self.side();
        let colors = REFLECTANCES.map(|(name, reflectance)| (name, State::Material(side, reflectance)));
        self.scanner.member(
            &[&colors[..], &[("emission", State::Emission(side)), ("shininess", State::Shininess(side))]].concat(),
        )
    }

    fn light(&mut self) -> Result<State> {
        let light = self.scanner.index(MAX_LIGHTS)?;
        let colors = REFLECTANCES.map(|(name, reflectance)| (name, State::Light(light, reflectance)));
        let others = [
            ("position", State::LightPosition(light)),
            ("attenuation", State::LightAttenuation(light)),
            ("half", State::LightHalfVector(light)),
            ("spot", State::SpotDirection(light)),
        ];
        let state = self.scanner.member(&[&colors[..], &others].concat())?;
        if let State::SpotDirection(_) = state {
            self.item(&["direction"])?;
        }
        Ok(state)
    }

    fn matrix_rows(&mut self, in_array: bool) -> Result<Vec<Vector>> {
        let name = match self.item(&["modelview", "projection", "mvp", "texture", "program"])? {
            "modelview" => self.scanner.optional_index(1).and(Ok(MatrixName::ModelView))?,
            "projection" => MatrixName::Projection,
            "mvp" => MatrixName::ModelViewProjection,
            "texture" => MatrixName::Texture(self.scanner.optional_index(MAX_TEXTURE_COORDS)?),
            _ => MatrixName::Program(self.scanner.index(MAX_PROGRAM_MATRICES)?),
        };
        let plain = State::Matrix(name);
        let inverse = State::InverseMatrix(name);
        let forms = [("inverse", (inverse, false)), ("transpose", (plain, true)), ("invtrans", (inverse, true))];
        let (state, transposed) = self.scanner.optional_member(&forms).unwrap_or((plain, false));
        let rows = if in_array && self.scanner.peek() != "." {
            0..=3
        } else {
            self.item(&["row"])?;
            self.range(4, in_array)?
        };
        let element = |row: usize, column: usize| if transposed { row * 4 + column } else { column * 4 + row } as u8;
        Ok(rows.map(|row| [0, 1, 2, 3].map(|column| self.b.state(state, element(row, column)))).collect())
    }
}
