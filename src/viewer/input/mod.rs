//! From egui's events to actions.

pub(super) mod keys;
pub(super) mod pointer;

/// Gives the keyboard to text fields alone. Otherwise Tab would put the focus on a button, and the
/// next Space would press that.
pub(super) fn keep_focus_for_text(context: &egui::Context) {
    if !context.text_edit_focused() {
        context.memory_mut(|memory| {
            memory.stop_text_input();
            memory.move_focus(egui::FocusDirection::None);
        });
    }
}
