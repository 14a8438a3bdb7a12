//! Tables, trees and plots as text, LaTeX, SVG, DOT and more, for spinal.
