"""The definitions of the course's exercises, from which every check starts.

Each file has a list named `EXERCISES`, which checking/registry.py collects. The function with the name of an
exercise is its reference solution. Its keyword-only parameters switch on known mistakes and other
conventions, so it is more complicated than a student's answer needs to be.

- brighten.py: `brighten` (lesson 00).
- rmse.py: `rmse` (lesson 01).
- gamma.py: `to_linear` (lesson 01).
- filters.py: `gaussian_kernel` and `convolve2d` (lesson 01).
- fidelity.py: `fidelity` and `alpha_metrics` (lesson 01).
- thresholding.py: `threshold`, `error_image` and `noise_dither` (lesson 02).
- filtered_mse.py: `filtered_mse` (lesson 02).
- ordered.py: `patterning`, `bayer_index`, `threshold_matrix` and `ordered_dither` (lesson 03).
- diffusion.py: `floyd_steinberg` and `error_diffusion` (lesson 04).
- ycbcr.py: `rgb_to_ycbcr`, `ycbcr_to_rgb` and `subsample` (lesson 05).
- plane_blur.py: `blur_planes` (lesson 05).
- color_diffusion.py: `separable_diffusion` and `mbvq` (lesson 06).
- luminance_noise.py: `luminance_noise` (lesson 06).
- quadruple.py: `mbvq_quadruple` (lesson 06).
- radial_average.py: `radial_average` (lesson 07).
- void_cluster.py: `dot_density` and `void_and_cluster_step` (lesson 07).
- mask_ranks.py: `rank_pixels` (lesson 07).
- multiscale.py: `sum_pyramid`, `place_dot` and `mse_vector` (lesson 08).
- eye_error.py: `eye_error` (lesson 09).
- search.py: `toggle_change`, `swap_change` and `best_move` (lesson 09).
- table_update.py: `update_table` (lesson 09).
- dot_gain.py: `compensate_gain` (lesson 09).
- ink.py: `rotated_screen`, `green_noise` and `compensation_curve` (lesson 11).
- device_pipeline.py: `crop_to_fit`, `map_colors`, `map_tones`, `diffuse_to_inks` and `pack_rows` (lesson 12).

The ready-made labs have these exercises of their own:

- lab_experiments.py: `five_halftones`, `three_halftones`, `six_halftones`, `dither_comparison` and
  `kernel_comparison`.
- lab_tables.py: `fidelity_table`, `mse_table` and `alpha_table`.
- lab_steps.py: `rgb_planes` and `thresholds_from_one`.
- ties_to_white.py: `threshold_ge` and `floyd_steinberg_ge`.

Three files support them, and define no exercise:

- lab_entries.py: reads a returned dict, whatever the spelling of its keys.
- lab_methods.py: the methods that the experiments run, and the known ways to set each one up wrongly.
- lab_noise.py: the statistical test of a random entry.
"""
