package rookery.helper;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles one source file and the sibling sources that it uses. */
final class Compilation implements TaskListener {
    private final Channel channel;
    private JavaFileObject program;
    private JavacTask task;

    Compilation(Channel channel) {
        this.channel = channel;
    }

    void run() throws IOException {
        List<String> options = channel.readTexts();
        List<File> classPath = new ArrayList<>();
        for (String entry : channel.readTexts()) {
            classPath.add(new File(entry));
        }
        program = PipedFiles.program(channel.readText(), channel.readText());

        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        StringWriter diagnostics = new StringWriter();
        try (StandardJavaFileManager files = javac.getStandardFileManager(null, Locale.ROOT, UTF_8)) {
            files.setLocation(StandardLocation.CLASS_PATH, classPath);
            PipedFiles piped = new PipedFiles(files, channel);
            task = (JavacTask) javac.getTask(diagnostics, piped, null, options, null, List.of(program));
            task.addTaskListener(this);
            if (!task.call()) {
                channel.send("errors", diagnostics);
            }
        }
    }

    @Override
    public void finished(TaskEvent event) {
        try {
            if (event.getKind() == TaskEvent.Kind.PARSE && isProgram(event)) {
                reportDeclarations(event.getCompilationUnit());
            } else if (event.getKind() == TaskEvent.Kind.ANALYZE && hasMain(event.getTypeElement())) {
                channel.send("main", event.getTypeElement().getQualifiedName());
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private boolean isProgram(TaskEvent event) {
        return event.getSourceFile().toUri().equals(program.toUri());
    }

    private void reportDeclarations(CompilationUnitTree unit) throws IOException {
        String packageName = unit.getPackageName() == null ? "" : unit.getPackageName().toString();
        channel.send("package", packageName);
        for (Tree declaration : unit.getTypeDecls()) {
            if (declaration instanceof ClassTree type) {
                channel.send("declares", PipedFiles.qualify(packageName, type.getSimpleName().toString()));
            }
        }
    }

    private boolean hasMain(TypeElement type) {
        if (type == null) {
            return false;
        }
        for (Element member : task.getElements().getAllMembers(type)) {
            if (member instanceof ExecutableElement method
                    && method.getSimpleName().contentEquals("main")
                    && canLaunch(method)) {
                return true;
            }
        }
        return false;
    }

    private static boolean canLaunch(ExecutableElement main) {
        if (Runtime.version().feature() < 25) {
            return main.getModifiers().contains(Modifier.STATIC);
        }
        return !main.getModifiers().contains(Modifier.PRIVATE) && main.getParameters().size() <= 1;
    }
}
