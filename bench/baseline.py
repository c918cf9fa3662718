"""What a PyTorch user would write: full-batch L-BFGS on merged choices, under RS, on one thread.

    python3 bench/baseline.py FILE.soi --model cdm:8 --l2 0.1

FILE is PrefLib with no ties. It prints the mean loss of a ranking, and the seconds for merging and fitting.
"""

import argparse
import json
import os
import re
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import torch
from torch import nn

torch.set_num_threads(1)
torch.set_default_dtype(torch.float64)


def ballots_in(path):
    """The number of items, and each distinct ballot with its voters."""
    with open(path, encoding="utf-8", errors="replace") as file:
        text = file.read()
    declared = re.search(r"NUMBER ALTERNATIVES: (\d+)", text)
    rows = [row for row in text.splitlines() if row.strip() and row[0] != "#"]
    size = int(declared[1] if declared else rows[0])
    numbers = [[int(digits) for digits in re.findall(r"\d+", row)] for row in rows[0 if declared else size + 2 :]]
    return size, [(voters, [item - 1 for item in order]) for voters, *order in numbers]


def merged(size, ballots):
    """A row for each set of earlier picks: which items are left, and how often each came next."""
    tallies = {}
    for voters, order in ballots:
        taken = 0
        for item in order[: size - 1]:
            tallies.setdefault(taken, [0] * size)[item] += voters
            taken += 1 << item
    left = torch.tensor([[not taken >> item & 1 for item in range(size)] for taken in tallies])
    return left, torch.tensor(list(tallies.values())).double()


class Choices(nn.Module):
    def __init__(self, spec, size):
        super().__init__()
        self.kind, _, rank = spec.partition(":")
        self.base = nn.Parameter(torch.zeros(size))
        tables = [] if spec == "mnl" else [torch.zeros(size, size)]
        if rank.isdigit():
            tables = [torch.randn(size, int(rank)) / 10, torch.randn(int(rank), size) / 10]
        self.tables = nn.ParameterList(map(nn.Parameter, tables))

    def forward(self, left):
        """Log probabilities, and 0 for an item that is gone."""
        if self.kind == "pcmc":
            return self.stationary(left).masked_fill(~left, 1).clamp_min(1e-30).log()
        context = (~left).double() if self.tables else torch.zeros(left.shape)
        for table in self.tables:
            context = context @ table
        return (self.base + context).masked_fill(~left, -1e4).log_softmax(1).masked_fill(~left, 0)

    def stationary(self, left):
        """Solves p (1 - Q) = 1 within each set, where Q holds the chain's rates. An item that is gone gets 0."""
        among = left.unsqueeze(1) & left.unsqueeze(2)
        rates = among * self.tables[0].exp() * torch.sigmoid(self.base - self.base.unsqueeze(1))
        system = among.double() - rates + torch.diag_embed(rates.sum(2) + ~left)
        return torch.linalg.solve(system.mT, left.double())

    def penalty(self):
        return (self.base**2).sum() / 10 + sum((table**2).sum() for table in self.tables)


parser = argparse.ArgumentParser()
parser.add_argument("file")
parser.add_argument("--model", default="mnl")
parser.add_argument("--l2", type=float, default=0.1)
settings = parser.parse_args()
size, ballots = ballots_in(settings.file)

torch.manual_seed(0)
started = time.perf_counter()
left, chosen = merged(size, ballots)
model = Choices(settings.model, size)
search = torch.optim.LBFGS(
    model.parameters(), max_iter=300, history_size=20, tolerance_change=1e-7, line_search_fn="strong_wolfe"
)


def step():
    model.zero_grad()
    loss = (settings.l2 * model.penalty() - (chosen * model(left)).sum()) / chosen.sum()
    loss.backward()
    return loss


search.step(step)
seconds = time.perf_counter() - started
nll = -(chosen * model(left)).sum().item() / sum(voters for voters, _ in ballots)
print(json.dumps({"model": settings.model, "nll": nll, "fitSeconds": seconds}))
