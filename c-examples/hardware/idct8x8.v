// A small row-column IDCT for a bit depth of 8. It takes a row of coefficients in each of eight
// clocks, and then gives a column of samples in each of the next eight.
//
// Define TRUNCATE to see how a broken one is reported.
module idct8x8 (
    input  wire            clock,
    input  wire            reset,
    output wire            row_ready,
    input  wire            row_valid,
    input  wire [8*12-1:0] row,          // the leftmost coefficient is in the lowest bits
    output reg             column_valid,
    output reg  [8*9-1:0]  column        // the top sample is in the lowest bits
);
    localparam CONSTANT_BITS = 14;
    localparam GUARD_BITS = 5;           // fraction bits that are kept between the passes
    localparam MIDDLE = 14 + GUARD_BITS; // a row pass gains less than two bits
    localparam SUM = MIDDLE + CONSTANT_BITS + 2;
    localparam ROW_SHIFT = CONSTANT_BITS - GUARD_BITS;
    localparam COLUMN_SHIFT = CONSTANT_BITS + GUARD_BITS;
    localparam signed [SUM-1:0] ROW_HALF = 1 << (ROW_SHIFT - 1);
`ifdef TRUNCATE
    localparam signed [SUM-1:0] COLUMN_HALF = 0;
`else
    localparam signed [SUM-1:0] COLUMN_HALF = 1 << (COLUMN_SHIFT - 1);
`endif
    // 2^14 cos(k pi / 16) / 2
    localparam signed [SUM-1:0]
        C1 = 8035, C2 = 7568, C3 = 6811, C4 = 5793, C5 = 4551, C6 = 3135, C7 = 1598;

    // The eight sums of a one-dimensional transform, each with `half` added.
    function [8*SUM-1:0] transform(input signed [SUM-1:0] x0, x1, x2, x3, x4, x5, x6, x7, half);
        reg signed [SUM-1:0] outer, inner, outer_swing, inner_swing;
        reg signed [SUM-1:0] even0, even1, even2, even3, odd0, odd1, odd2, odd3;
        begin
            outer = C4 * (x0 + x4) + half;
            inner = C4 * (x0 - x4) + half;
            outer_swing = C2 * x2 + C6 * x6;
            inner_swing = C6 * x2 - C2 * x6;
            even0 = outer + outer_swing;
            even1 = inner + inner_swing;
            even2 = inner - inner_swing;
            even3 = outer - outer_swing;
            odd0 = C1 * x1 + C3 * x3 + C5 * x5 + C7 * x7;
            odd1 = C3 * x1 - C7 * x3 - C1 * x5 - C5 * x7;
            odd2 = C5 * x1 - C1 * x3 + C7 * x5 + C3 * x7;
            odd3 = C7 * x1 - C5 * x3 + C3 * x5 - C1 * x7;
            transform = {even0 - odd0, even1 - odd1, even2 - odd2, even3 - odd3,
                         even3 + odd3, even2 + odd2, even1 + odd1, even0 + odd0};
        end
    endfunction

    function [8:0] clip(input signed [SUM-COLUMN_SHIFT-1:0] sample);
        clip = sample < -256 ? -256 : sample > 255 ? 255 : sample;
    endfunction

    reg signed [MIDDLE-1:0] middle [0:7][0:7];
    reg [3:0] step;
    reg [8*SUM-1:0] sums;
    wire [2:0] line = step[2:0];
    integer i;

    assign row_ready = !step[3];

    always @(posedge clock) begin
        column_valid <= 0;
        if (reset) begin
            step <= 0;
        end else if (!row_ready) begin
            sums = transform(middle[0][line], middle[1][line], middle[2][line], middle[3][line],
                             middle[4][line], middle[5][line], middle[6][line], middle[7][line],
                             COLUMN_HALF);
            for (i = 0; i < 8; i = i + 1)
                column[9*i +: 9] <= clip(sums[SUM*i+COLUMN_SHIFT +: SUM-COLUMN_SHIFT]);
            column_valid <= 1;
            step <= step + 1;
        end else if (row_valid) begin
            sums = transform($signed(row[11:0]), $signed(row[23:12]), $signed(row[35:24]),
                             $signed(row[47:36]), $signed(row[59:48]), $signed(row[71:60]),
                             $signed(row[83:72]), $signed(row[95:84]), ROW_HALF);
            for (i = 0; i < 8; i = i + 1)
                middle[line][i] <= sums[SUM*i+ROW_SHIFT +: MIDDLE];
            step <= step + 1;
        end
    end
endmodule
