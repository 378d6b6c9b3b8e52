"""The tokenizers that `train_tokenizer` trains."""

from .autoencoder import Autoencoder
from .bright import Bright
from .fae import FAE
from .movq import MoVQ
from .trainable import TrainableTokenizer

TOKENIZERS: dict[str, type[TrainableTokenizer]] = {"conv": Autoencoder, "movq": MoVQ, "bright": Bright, "fae": FAE}
