"""Workbooks for users to fill in: a template, or a survey form."""

from catchment.model.catalogue import counted
from catchment.model.survey import Form
from catchment.model.template import Template
from catchment.outputs.account import Account


def template_workbook(template: Template) -> bytes:
    return template.workbook


def template_account(template: Template) -> Account:
    return Account(saved="template.written") if template.kind == "region" else Account()


def form_account(form: Form) -> Account:
    return Account(saved="form.written", values={"shops": counted(len(form.visits), "shop")})
