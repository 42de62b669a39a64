//! Asset files into cart data.
