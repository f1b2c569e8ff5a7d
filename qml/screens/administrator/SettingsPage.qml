import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: page

    readonly property Preferences now: Lab.preferences
    readonly property bool administers: Lab.entrance.role === "administrator"

    component TextSetting: Field {
        property string name

        onFinished: Lab.preferences.setText(name, text)
    }
    component NumberSetting: Field {
        property string name

        onFinished: Lab.preferences.setNumber(name, text)
    }
    component FlagSetting: Tick {
        property string name

        onClicked: Lab.preferences.setFlag(name, !ticked)
    }

    spacing: Theme.gap

    Card {
        Heading { text: qsTr("This screen") }
        Tick { text: qsTr("Dark theme"); ticked: page.now.dark; onClicked: page.now.setText("screen.theme", ticked ? "light" : "dark") }
        FlagSetting { name: "screen.sound"; text: qsTr("Sounds"); ticked: page.now.sound }
        Choice {
            label: qsTr("Language")
            options: page.now.languageNames
            current: Math.max(0, Array.from(page.now.languages).indexOf(page.now.language))
            onChosen: place => page.now.setText("screen.language", page.now.languages[place])
        }
        Note { text: page.now.language === "de" ? qsTr("The translation was made by a language model, and no clinician has reviewed it.") : "" }
        TextSetting { name: "screen.foot_switch"; label: qsTr("The key that the foot switch sends"); hint: qsTr("Such as F8"); text: page.now.footSwitch }
        TextSetting { name: "screen.printer"; label: qsTr("Printer"); hint: qsTr("The system's default"); text: page.now.printer }
        Spring {}
        Note { text: qsTr("pftlab %1 is not a certified medical device.").arg(Lab.version) }
    }
    Card {
        enabled: page.administers

        Heading { text: qsTr("Reports and records") }
        TextSetting { name: "report.lab"; label: qsTr("The lab's name"); text: page.now.labName }
        TextSetting { name: "report.logo"; label: qsTr("Logo, a PNG or JPEG file"); text: page.now.logo }
        Choice {
            label: qsTr("Language of the reports")
            options: Array.of(qsTr("As the screen")).concat(Array.from(page.now.languageNames))
            current: Array.from(page.now.languages).indexOf(page.now.reportLanguage) + 1
            onChosen: place => page.now.setText("report.language", place === 0 ? "" : page.now.languages[place - 1])
        }
        Line {
            FlagSetting { name: "report.letter"; text: qsTr("US Letter paper instead of A4"); ticked: page.now.letterPaper }
            FlagSetting { name: "report.cmh2o"; text: qsTr("Resistance in cmH2O instead of kPa"); ticked: page.now.cmH2O }
        }
        Line {
            Choice {
                label: qsTr("Equations")
                options: Lab.reading.references
                current: Math.max(0, Array.from(page.now.references).indexOf(page.now.reference))
                onChosen: place => page.now.setText("reading.reference", page.now.references[place])
            }
            Choice {
                label: qsTr("Interpretation scheme")
                options: Lab.reading.schemes
                current: Math.max(0, Array.from(page.now.schemes).indexOf(page.now.scheme))
                onChosen: place => page.now.setText("reading.scheme", page.now.schemes[place])
            }
        }
        TextSetting { name: "reading.equations"; label: qsTr("A file of the lab's own equations, used before those"); text: page.now.equations }
        Line {
            NumberSetting { name: "screen.lock_minutes"; label: qsTr("Lock after idle minutes"); text: page.now.lockMinutes }
            NumberSetting { name: "store.backup_hours"; label: qsTr("Hours between backups"); text: page.now.backupHours }
        }
        TextSetting { name: "store.backup_folder"; label: qsTr("Backup folder on another disk"); text: page.now.backupFolder }
        Spring {}
        Note { text: page.administers ? "" : qsTr("The administrator changes these.") }
    }
}
