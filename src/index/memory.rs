//! Memory for tables that are read at random.

/// An empty vector that asks for huge pages, which spare most misses in the address cache.
pub(super) fn table_with_capacity<T>(capacity: usize) -> Vec<T> {
    #[cfg_attr(not(target_os = "linux"), allow(unused_mut))]
    let mut table: Vec<T> = Vec::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = table.as_mut_ptr().cast::<u8>();
        let lead = start.align_offset(HUGE_PAGE);
        let len = (capacity * size_of::<T>()).saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
        if len > 0 {
            // SAFETY: the range lies inside the allocation, and this advice changes no contents.
            // If the kernel declines it, the table is only slower.
            unsafe { libc::madvise(start.add(lead).cast(), len, libc::MADV_HUGEPAGE) };
        }
    }
    table
}

pub(super) fn zeroed_table<T: Clone + Default>(len: usize) -> Vec<T> {
    let mut table = table_with_capacity(len);
    table.resize(len, T::default());
    table
}
