name: unecho
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - cmcrameri>=1.9
  - filelock>=3.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - markdown-it-py>=3
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - nbformat>=5.10
  - numba>=0.60
  - numpy>=2
  - papermill>=2.6
  - pillow>=10
  - pooch>=1.8
  - psutil>=5.9
  - rich>=13
  - safetensors>=0.4
  - scipy>=1.13
  - threadpoolctl>=3.5
  - pytorch>=2.4
  - pip
  - pip:
      - latex2mathml>=3.77
      - --editable .
