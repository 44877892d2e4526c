# conda env create -f environment.yml
# The requirements are those of pyproject.toml; a test keeps the two lists equal.
name: pvrepro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - filelock>=3.13
  - ipykernel>=6.29.5
  - jupyter-book>=1.0.4,<2
  - jupyter_client>=8.6.3
  - jupytext>=1.16
  - matplotlib>=3.9
  - nbformat>=5.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - platformdirs>=4
  - pooch>=1.8
  - psutil>=5.9
  - pvlib>=0.11
  - python-calamine>=0.3
  - pyyaml>=6
  - scipy>=1.16
  - seaborn>=0.13
  - tqdm>=4.66
  - xlrd>=2.0.1
  - pip
  - pip:
      - schemdraw>=0.19
      - sphinx-book-theme>=1.3
      - sphinx-exercise>=1.0
      - sphinx-mathjax-offline>=0.0.2
      - -e .
