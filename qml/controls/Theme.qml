pragma Singleton
import QtQuick
import PftLab.Models

// Green is passed, amber asks for care, red is a fault, blue is the present thing, and violet is a
// plot's second curve. No colour tells of the patient's health.
// Every colour and size. Text has a contrast of 4.5 or more on its ground (WCAG 2.1, 1.4.3).
QtObject {
    id: theme

    readonly property bool dark: Lab.preferences.dark
    // The height of body text, which the window sets from its own size.
    property int em: 14
    readonly property int gap: Math.round(0.85 * em)
    readonly property int radius: Math.round(0.45 * em)
    readonly property int controlHeight: Math.round(2.5 * em)

    readonly property color page: dark ? "#10151a" : "#f1f4f6"
    readonly property color paper: dark ? "#1a2128" : "#ffffff"
    readonly property color line: dark ? "#2f3944" : "#dbe1e7"
    readonly property color edge: dark ? "#667585" : "#8794a1"
    readonly property color text: dark ? "#e6ebf0" : "#1b2530"
    readonly property color muted: dark ? "#9dabb9" : "#556371"
    readonly property color accent: dark ? "#5cc1de" : "#0a6580"
    readonly property color tint: dark ? "#1e3640" : "#e1f0f5"
    readonly property color good: dark ? "#5cc98a" : "#18753f"
    readonly property color fair: dark ? "#e9b54c" : "#8f5b00"
    readonly property color bad: dark ? "#ff867e" : "#bb2626"

    readonly property Ink ink: Ink {
        text: theme.text
        muted: theme.muted
        grid: theme.line
        band: theme.dark ? "#263a33" : "#e2efe6"
        paper: theme.paper
        main: theme.accent
        post: theme.dark ? "#c9a2f5" : "#7b3fb5"
        textSize: Math.round(0.88 * theme.em)
    }

    function colorOf(tone: int): color {
        return tone === Tone.Good ? good : tone === Tone.Fair ? fair : tone === Tone.Bad ? bad
             : tone === Tone.Outside ? text : tone === Tone.Begun ? accent : muted
    }

    function groundOf(tone: int): color {
        const full = colorOf(tone)
        return Qt.tint(paper, Qt.rgba(full.r, full.g, full.b, 0.1))
    }
}
