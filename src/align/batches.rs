//! Cuts work into batches of bounded size.

/// Consecutive items whose sizes add up to at most `limit`, or one larger item.
pub(crate) fn by_size<T>(
    mut items: &[T],
    limit: usize,
    size: impl Fn(&T) -> usize,
) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || {
        let mut total = 0;
        let fitting = items.iter().take_while(|item| {
            total += size(item);
            total <= limit
        });
        let count = fitting.count().max(1);
        items.split_off(..count)
    })
}
