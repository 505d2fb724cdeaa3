from msefe.analysis.design.earthquake import by_hand as analyse

__all__ = ["analyse"]
