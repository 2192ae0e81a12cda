"""Usage: validate.py PROGRAM. Checks the project's scenes against the schema with an independent validator."""

import json
import subprocess
import sys
from pathlib import Path

import jsonschema

schema = json.loads(subprocess.check_output([sys.argv[1], "schema"]))
validator_class = jsonschema.validators.validator_for(schema)
validator_class.check_schema(schema)
validator = validator_class(schema)
assert not validator.is_valid({"objects": [{"shape": "torus", "material": {"colour": "red"}}]})

paths = sorted([*Path("scenes").rglob("*.json"), *Path("assets/sources").glob("*.json")])
assert paths, "run this from the project's root"
problems = []
for path in paths:
    scene = json.loads(path.read_text(encoding="utf-8"))
    problems += [f"{path}: {list(error.absolute_path)}: {error.message}" for error in validator.iter_errors(scene)]
    if "description" not in scene:
        problems.append(f"{path} has no description")
    if "tolerance" in scene:
        problems.append(f"{path} has a tolerance, but our goldens must pass with the default limits")
sys.exit("\n".join(problems) or None)
