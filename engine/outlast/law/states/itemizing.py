"""A state's own itemized deductions."""

from outlast.arrays import Amount, Flag, any_path, excess, pick
from outlast.law.states.allowances import enter_allowance
from outlast.law.states.lines import ReturnLines
from outlast.law.states.rules import Itemizing, StateLaw

_COSTS = ("medical_expenses", "property_tax", "mortgage_interest", "charity", "state_tax_deducted")
_TAXES_ON_WORK = ("payroll_tax", "self_employment_tax")


def itemized_deductions(rule: Itemizing, lines: ReturnLines) -> Amount:
    """Return their total, on a return that is filled in as far as its deductions."""
    for name, allowance in rule.lines.items():
        enter_allowance(lines, name, allowance)
    return lines.total(rule.total)


def may_itemize(law: StateLaw, lines: ReturnLines) -> bool:
    """Return False if it is plain, without the arithmetic, that no path itemizes."""
    if (rule := law.itemizing) is None:
        return False
    if rule.open_to != "anyone":
        return any_path(lines.line("federal_itemizes"))
    costs = lines.total((*_COSTS, *(name for name in _TAXES_ON_WORK if name in rule.total)))
    return any_path(costs > lines.total(rule.replaces))


def gain_by_itemizing(rule: Itemizing, lines: ReturnLines) -> Amount:
    """Return what itemizing adds to the deductions. It is negative where the federal return forces a smaller one."""
    gain = itemized_deductions(rule, lines) - lines.total(rule.replaces)
    is_allowed: Flag = rule.open_to == "anyone" or lines.line("federal_itemizes") > 0
    allowed: Amount = pick(is_allowed, gain if rule.open_to == "as_federal" else excess(gain, 0.0), 0.0)
    return allowed
