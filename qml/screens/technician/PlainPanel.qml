import PftLab.Controls
import PftLab.Models

// For a test whose plugin brings no panel.
Plots {
    figures: Lab.testing.trials.figures
}
