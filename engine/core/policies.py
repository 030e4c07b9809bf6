"""The policies' names, the same in every study."""

POLICY_LABELS = {
    "corrective": "Run to failure",
    "scheduled": "Scheduled",
    "rounds": "Rounds",
    "today": "Today's practice",
    "level_limit": "Wear limit",
    "best": "Best prediction",
    "predictive": "Predictive",
    "perfect": "Perfect prediction",
    "replay": "Replayed log",
}
