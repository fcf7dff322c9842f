// ES5, for Internet Explorer. Excel covers a pane with an error until it says that it is ready.

Office.onReady();
