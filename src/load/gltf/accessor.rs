//! Accessors: typed lists of elements in a buffer view, checked against it before they are read.

use std::borrow::Cow;

use bytemuck::Zeroable;
use gltf_json::accessor::ComponentType;
use gltf_json::{self as json, Index};

use super::data::Data;
use super::document::{item, valid};
use super::{Outcome, ensure};
use crate::base::memory;
use crate::geometry::tabulate;

/// Elements at a stride.
#[derive(Clone)]
pub(super) struct Strided<'a> {
    /// An element that is not in them is all zeros.
    pub bytes: Cow<'a, [u8]>,
    pub stride: usize,
    pub component: ComponentType,
    /// How many components an element has.
    pub width: usize,
    /// How many elements are whole.
    pub count: usize,
}

pub(super) struct Accessor<'a> {
    data: &'a Data,
    dense: Strided<'a>,
    is_normalised: bool,
    /// The elements that are replaced, in order, each with its place among the replacements.
    sparse: Option<(Vec<[u32; 2]>, Strided<'a>)>,
}

impl Strided<'_> {
    /// An element's first `N` components, as they are stored. Those that it lacks are 0.
    #[inline(always)]
    fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        #[inline(always)]
        fn each<const SIZE: usize, const N: usize>(
            bytes: &[u8],
            width: usize,
            read: impl Fn([u8; SIZE]) -> f64,
        ) -> [f64; N] {
            let components = bytes.as_chunks().0;
            std::array::from_fn(|k| {
                components
                    .get(k)
                    .filter(|_| k < width)
                    .map_or(0.0, |&bytes| read(bytes))
            })
        }
        let bytes = self
            .bytes
            .get(index.saturating_mul(self.stride)..)
            .unwrap_or_default();
        match self.component {
            ComponentType::I8 => each(bytes, self.width, |bytes| i8::from_le_bytes(bytes).into()),
            ComponentType::U8 => each(bytes, self.width, |bytes| u8::from_le_bytes(bytes).into()),
            ComponentType::I16 => each(bytes, self.width, |bytes| i16::from_le_bytes(bytes).into()),
            ComponentType::U16 => each(bytes, self.width, |bytes| u16::from_le_bytes(bytes).into()),
            ComponentType::U32 => each(bytes, self.width, |bytes| u32::from_le_bytes(bytes).into()),
            ComponentType::F32 => each(bytes, self.width, |bytes| f32::from_le_bytes(bytes).into()),
        }
    }
}

impl Data {
    pub fn accessor(&self, index: Index<json::Accessor>) -> Outcome<Accessor<'_>> {
        self.accessor_over(index, None)
    }

    /// An accessor with `decoded` elements in place of its buffer view's.
    pub fn accessor_over<'a>(
        &'a self,
        index: Index<json::Accessor>,
        decoded: Option<Strided<'a>>,
    ) -> Outcome<Accessor<'a>> {
        let index = index.value();
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let unknown = || format!("accessor {index} has a type that glTF does not define");
        let component = valid(&accessor.component_type).ok_or_else(unknown)?.0;
        let width = valid(&accessor.type_).ok_or_else(unknown)?.multiplicity();
        let count = accessor.count.0;
        ensure!(
            count < u32::MAX.into(),
            "accessor {index} has {count} elements, which is over the limit"
        );
        let dense = match (decoded, accessor.buffer_view) {
            (Some(decoded), _) => decoded,
            (None, Some(view)) => {
                let offset = accessor.byte_offset.unwrap_or_default().0;
                self.strided(index, (view.value(), offset), (component, width), count)?
            }
            (None, None) => Strided {
                bytes: Cow::default(),
                stride: 0,
                component,
                width,
                count: count as usize,
            },
        };
        let sparse = accessor.sparse.as_ref().map(
            |json::accessor::sparse::Sparse {
                 count,
                 indices,
                 values,
                 ..
             }|
             -> Outcome<_> {
                let index_type = valid(&indices.component_type).ok_or_else(unknown)?.0;
                let indices = self.strided(
                    index,
                    (indices.buffer_view.value(), indices.byte_offset.0),
                    (index_type, 1),
                    count.0,
                )?;
                let values = self.strided(
                    index,
                    (values.buffer_view.value(), values.byte_offset.0),
                    (component, width),
                    count.0,
                )?;
                let count = indices.count.min(values.count);
                self.spend(2 * count)?;
                let mut replaced =
                    memory::collect((0..count).map(|k| [indices.get::<1>(k)[0] as u32, k as u32]))?;
                replaced.sort_unstable();
                Ok((replaced, values))
            },
        );
        Ok(Accessor {
            data: self,
            dense,
            is_normalised: accessor.normalized,
            sparse: sparse.transpose()?,
        })
    }

    fn strided(
        &self,
        accessor: usize,
        (view, offset): (usize, u64),
        (component, width): (ComponentType, usize),
        count: u64,
    ) -> Outcome<Strided<'_>> {
        let (bytes, declared) = (self.view(view)?, &self.document.buffer_views[view]);
        let size = component.size() * width;
        let stride = declared
            .byte_stride
            .map(|stride| stride.0)
            .filter(|&stride| stride > 0)
            .unwrap_or(size);
        let last = count.saturating_sub(1).saturating_mul(stride as u64);
        let (end, length) = (
            offset.saturating_add(last).saturating_add(size as u64),
            declared.byte_length.0,
        );
        ensure!(
            end <= length || count == 0,
            "accessor {accessor} ends at byte {end}, past the {length} of its buffer view"
        );
        let bytes = &bytes[offset.min(bytes.len() as u64) as usize..];
        let whole = bytes
            .len()
            .checked_sub(size)
            .map_or(0, |spare| spare / stride + 1);
        Ok(Strided {
            bytes: bytes.into(),
            stride,
            component,
            width,
            count: count.min(whole as u64) as usize,
        })
    }
}

impl Accessor<'_> {
    pub fn count(&self) -> usize {
        self.dense.count
    }

    pub fn width(&self) -> usize {
        self.dense.width
    }

    /// Takes whole numbers as fractions of their range, though the file does not say so.
    pub fn normalised(self) -> Self {
        Self {
            is_normalised: true,
            ..self
        }
    }

    /// An element's first `N` components, as they are stored. Past the end, they are 0.
    #[inline(always)]
    fn stored<const N: usize>(&self, index: usize) -> [f64; N] {
        if let Some((replaced, values)) = &self.sparse
            && let Ok(at) = replaced.binary_search_by_key(&index, |&[element, _]| element as usize)
        {
            return values.get(replaced[at][1] as usize);
        }
        if index < self.count() {
            self.dense.get(index)
        } else {
            [0.0; N]
        }
    }

    /// An element's first `N` components.
    #[inline(always)]
    pub fn get<const N: usize>(&self, index: usize) -> [f32; N] {
        let full = match self.dense.component {
            ComponentType::I8 if self.is_normalised => 127.0,
            ComponentType::U8 if self.is_normalised => 255.0,
            ComponentType::I16 if self.is_normalised => 32_767.0,
            ComponentType::U16 if self.is_normalised => 65_535.0,
            _ => return self.stored(index).map(|value| value as f32),
        };
        self.stored(index)
            .map(|value| (value as f32 / full).max(-1.0))
    }

    /// [`get`](Self::get), with 0 for whatever is not finite.
    #[inline(always)]
    pub fn finite<const N: usize>(&self, index: usize) -> [f32; N] {
        self.get(index)
            .map(|value| if value.is_finite() { value } else { 0.0 })
    }

    /// `value` of each number below `count`, which is paid for as reading so many elements.
    pub fn tabulate<T: Zeroable + Send>(
        &self,
        count: usize,
        value: impl Fn(usize) -> T + Sync,
    ) -> Outcome<Vec<T>> {
        self.data
            .spend(count.saturating_mul(size_of::<T>().div_ceil(4)))?;
        Ok(tabulate(count, value)?)
    }

    pub fn indices(&self) -> Outcome<Vec<u32>> {
        self.tabulate(self.count(), |k| self.stored::<1>(k)[0] as u32)
    }

    /// The components of all its elements, in one list. An element may have up to four.
    pub fn numbers(&self) -> Outcome<Vec<f32>> {
        let width = self.width().min(4);
        self.tabulate(self.count() * width, |k| {
            self.finite::<4>(k / width)[k % width]
        })
    }
}
