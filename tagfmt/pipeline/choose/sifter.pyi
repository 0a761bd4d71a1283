from tagfmt.pipeline.recode.recoder import Recoder

class Sifter(Recoder):
    verdicts: object
