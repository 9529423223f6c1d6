// Puts one file of `idct-runner vectors --format hex` through idct8x8, and records the samples.
module bench;
    parameter WORDS = 64; // the input's number of lines

    reg [15:0] coefficients [0:WORDS-1];
    reg [15:0] samples [0:WORDS-1];
    reg [8*4096-1:0] input_file, output_file;
    integer rows = 0, columns = 0, i;

    reg clock = 0, reset = 1, row_valid = 0;
    reg [8*12-1:0] row;
    wire row_ready, column_valid;
    wire [8*9-1:0] column;

    idct8x8 idct (
        .clock(clock), .reset(reset),
        .row_ready(row_ready), .row_valid(row_valid), .row(row),
        .column_valid(column_valid), .column(column)
    );

    always #1 clock = !clock;

    // The IDCT acts on rising edges, so the bench acts on falling ones.
    initial begin
        if (!$value$plusargs("input=%s", input_file) || !$value$plusargs("output=%s", output_file))
            $fatal(1, "usage: vvp bench +input=FILE +output=FILE");
        $readmemh(input_file, coefficients);
        repeat (2) @(negedge clock);
        reset = 0;

        while (columns < WORDS / 8) begin
            row_valid = row_ready && rows < WORDS / 8;
            if (row_valid) begin
                for (i = 0; i < 8; i = i + 1)
                    row[12*i +: 12] = coefficients[8*rows + i][11:0];
                rows = rows + 1;
            end
            @(negedge clock);
            if (column_valid) begin
                // Files are row-major, and their words are sign-extended.
                for (i = 0; i < 8; i = i + 1)
                    samples[columns/8*64 + 8*i + columns%8] = $signed(column[9*i +: 9]);
                columns = columns + 1;
            end
        end

        $writememh(output_file, samples);
        $finish(0);
    end
endmodule
