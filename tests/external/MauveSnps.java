import java.io.BufferedWriter;
import java.io.File;
import java.io.OutputStreamWriter;
import org.gel.mauve.XmfaViewerModel;
import org.gel.mauve.analysis.SnpExporter;

/** Loads an XMFA and its genomes' files as the Mauve viewer does, and prints its table of SNPs. */
public class MauveSnps {
    public static void main(String[] arguments) throws Exception {
        XmfaViewerModel model = new XmfaViewerModel(new File(arguments[0]), null);
        model.setReference(model.getGenomeBySourceIndex(0));
        BufferedWriter out = new BufferedWriter(new OutputStreamWriter(System.out));
        SnpExporter.export(model, model.getXmfa(), out);
        out.flush();
        System.exit(0);
    }
}
