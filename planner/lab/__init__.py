"""Comparing methods: experiments, their statistics and plots, landscapes and tuning."""
