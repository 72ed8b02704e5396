//! Yao and Theta graphs.
