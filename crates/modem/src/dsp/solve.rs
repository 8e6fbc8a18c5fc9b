use num_complex::ComplexFloat;

/// Solves `matrix · x = vector` for a positive definite matrix, such as a correlation matrix.
pub(crate) fn solve<T: ComplexFloat, const N: usize>(
    mut matrix: [[T; N]; N],
    mut vector: [T; N],
) -> Option<[T; N]> {
    for pivot in 0..N {
        let pivot_row = matrix[pivot];
        for row in (0..N).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / pivot_row[pivot];
            for (cell, &above) in matrix[row].iter_mut().zip(&pivot_row) {
                *cell = *cell - factor * above;
            }
            vector[row] = vector[row] - factor * vector[pivot];
        }
    }
    let solution: [T; N] = std::array::from_fn(|row| vector[row] / matrix[row][row]);
    solution
        .iter()
        .all(|value| value.is_finite())
        .then_some(solution)
}
