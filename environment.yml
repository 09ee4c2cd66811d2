# conda env create -f environment.yml, from this folder. A test keeps the list equal to pyproject.toml's.
name: halftone-lab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.21
  - click>=8.2
  - fpdf2>=2.8.4
  - imagecodecs>=2026.3.6
  - ipykernel>=6.17
  - ipython>=7.34
  - ipywidgets>=7.7
  - jinja2>=3.1.4
  - jupyter_client>=7.4
  - jupyterlab>=4.5
  - lazy-loader>=0.4
  - markupsafe>=2.1
  - matplotlib>=3.10
  - mistune>=3.1
  - nbformat>=5.10
  - nbval>=0.11
  - numba>=0.61
  - numpy>=2.0
  - pillow>=11.1
  - pillow-heif>=1.0
  - platformdirs>=4
  - psutil>=5.9.5
  - pygments>=2.18
  - python-docx>=1.1
  - scipy>=1.16
  - tifffile>=2026.3.3
  - tqdm>=4.66
  - traitlets>=5.7
  - uharfbuzz>=0.45
  - pip
  - pip:
      - --editable .
