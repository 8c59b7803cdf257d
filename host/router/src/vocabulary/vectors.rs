//! The examples' embeddings, laid out for comparing a sentence with all of them.

/// Sixteen bits move a cosine by about 0.0001. They halve the memory to be read, and any processor
/// multiplies eight of them at once.
const ONE: f32 = (1 << 14) as f32;

pub struct Vectors {
    dimensions: usize,
    numbers: Vec<i16>,
}

fn fixed(vector: &[f32]) -> impl Iterator<Item = i16> {
    vector.iter().map(|number| (number * ONE).round() as i16)
}

fn dot(a: &[i16], b: &[i16]) -> i32 {
    let sum = |a: &[i16], b: &[i16]| {
        a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).fold(0, i32::wrapping_add)
    };
    // Blocks of a known length compile to code that is twice as fast.
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<32>(), b.as_chunks::<32>());
    a.iter().zip(b).map(|(a, b)| sum(a, b)).fold(sum(a_rest, b_rest), i32::wrapping_add)
}

impl Vectors {
    pub fn new(vectors: &[Vec<f32>]) -> Result<Self, String> {
        let dimensions = vectors.first().map_or(1, Vec::len).max(1);
        let mut numbers = Vec::with_capacity(vectors.len() * dimensions);
        for vector in vectors {
            check_length(vector, dimensions)?;
            numbers.extend(fixed(vector));
        }
        Ok(Self { dimensions, numbers })
    }

    /// The length of the sum of these examples' vectors.
    pub fn length_of_sum(&self, examples: &[usize]) -> f32 {
        let mut sum = vec![0.0; self.dimensions];
        for vector in examples.iter().map(|at| &self.numbers[at * self.dimensions..]) {
            sum.iter_mut().zip(vector).for_each(|(sum, &number)| *sum += f32::from(number) / ONE);
        }
        sum.iter().map(|number| number * number).sum::<f32>().sqrt()
    }

    pub fn cosines(&self, vector: &[f32]) -> Result<Vec<f32>, String> {
        if !self.numbers.is_empty() {
            check_length(vector, self.dimensions)?;
        }
        let vector: Vec<i16> = fixed(vector).collect();
        let cosine = |example| dot(example, &vector) as f32 / (ONE * ONE);
        Ok(self.numbers.chunks_exact(self.dimensions).map(cosine).collect())
    }
}

fn check_length(vector: &[f32], dimensions: usize) -> Result<(), String> {
    if vector.len() == dimensions {
        return Ok(());
    }
    Err(format!("the model gave vectors of {dimensions} numbers and of {}", vector.len()))
}
