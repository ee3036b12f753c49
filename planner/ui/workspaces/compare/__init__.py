"""The Compare workspace: races, experiments and tuning."""
